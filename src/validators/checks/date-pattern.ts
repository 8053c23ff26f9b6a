// A strftime format as a pattern that also knows the calendar, so that every engine can check it.
import { schemaError } from '../../core/errors.js';
import { escapePattern } from '../../core/patterns/pattern.js';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
const FOURTH = '0[48]|[2468][048]|[13579][26]';

/** A date is real just when it belongs to one of these. */
const CALENDAR: readonly { months: number[]; days: string; leap?: true }[] = [
  { months: [1, 3, 5, 7, 8, 10, 12], days: '0?[1-9]|[12]\\d|3[01]' },
  { months: [4, 6, 9, 11], days: '0?[1-9]|[12]\\d|30' },
  { months: [2], days: '0?[1-9]|1\\d|2[0-8]' },
  { months: [2], days: '29', leap: true },
];

const SHORTHANDS: Readonly<Record<string, string>> = { F: '%Y-%m-%d', T: '%H:%M:%S', R: '%H:%M', D: '%m/%d/%y' };

const anyCase = (word: string): string =>
  word.replace(/./g, (letter) => `[${letter.toUpperCase()}${letter.toLowerCase()}]`);
const words = (list: readonly string[], length?: number): string =>
  list.map((word) => anyCase(word.slice(0, length))).join('|');

function directives({ months, days, leap }: (typeof CALENDAR)[number]): Record<string, string> {
  const names = months.map((month) => MONTHS[month - 1]!);
  return {
    Y: leap ? `\\d\\d(?:${FOURTH})|(?:${FOURTH})00` : '[1-9]\\d{3}|0[1-9]\\d\\d|00[1-9]\\d|000[1-9]',
    y: leap ? `00|${FOURTH}` : '\\d\\d',
    m: months.map((month) => (month < 10 ? `0?${month}` : month)).join('|'),
    b: words(names, 3),
    B: words(names),
    d: days,
    j: `0{0,2}[1-9]|0?[1-9]\\d|[12]\\d\\d|3[0-5]\\d|36[0-${leap ? 6 : 5}]`,
    a: words(WEEKDAYS, 3),
    A: words(WEEKDAYS),
    H: '[01]?\\d|2[0-3]',
    I: '0?[1-9]|1[0-2]',
    p: '[AaPp][Mm]',
    M: '[0-5]?\\d',
    S: '[0-5]?\\d',
    f: '\\d{1,6}',
    z: 'Z|[+-](?:[01]\\d|2[0-3]):?[0-5]\\d',
    Z: 'UTC|GMT',
    '%': '%',
  };
}

/** As Python's strptime, it takes a number with or without its leading zero, and names in English. */
export function datePattern(format: string): string {
  const written = format.replace(/%(.)/gs, (directive, letter: string) => SHORTHANDS[letter] ?? directive);
  const variants = CALENDAR.map((part) => {
    const known = directives(part);
    return written.replace(/%-?(.?)|[^%]+/gs, (piece, letter?: string) => {
      if (letter === undefined) return escapePattern(piece);
      if (!Object.hasOwn(known, letter))
        throw schemaError(
          `a date format has no "${piece}". It takes %${Object.keys({ ...known, ...SHORTHANDS }).join(' %')}.`,
        );
      return `(?:${known[letter]})`;
    });
  });
  return `(?:${[...new Set(variants)].join('|')})`;
}
