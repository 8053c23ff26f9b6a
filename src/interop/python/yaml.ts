// YAML as PyYAML reads it: version 1.1, in which a float needs its point.
import { stringify, type ScalarTag } from 'yaml';

/** A scalar that is written as it is, with no quotes: a date, or an int of any size. */
export class Bare {
  constructor(readonly text: string) {}
}

/** PyYAML refuses these, or takes them for ends of lines. */
const AWKWARD = /[\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff]/g;

function spell(value: unknown): string {
  if (value instanceof Bare) return value.text;
  if (typeof value === 'number') return String(value).replace(/^(-?\d+)e/, '$1.0e');
  return JSON.stringify(value).replace(AWKWARD, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

const exact: ScalarTag = {
  tag: 'exact',
  default: true,
  test: /(?!)/,
  resolve: (text) => text,
  identify: (value) =>
    value instanceof Bare ||
    (typeof value === 'number' && String(value).includes('e')) ||
    (typeof value === 'string' && (value.search(AWKWARD) >= 0 || /^(=|<<)$|[\t\n]/.test(value))),
  stringify: ({ value }) => spell(value),
};

export function toPythonYaml(value: unknown): string {
  return stringify(value, {
    version: '1.1',
    customTags: (tags) => [exact, ...tags],
    lineWidth: 0,
    aliasDuplicateObjects: false,
  });
}
