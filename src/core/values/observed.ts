import { parseTimestamp } from './time.js';
import type { Json } from './value.js';

/** A long int or a decimal is rounded to a double, and an instant is milliseconds since 1970. */
export function numberOf(observed: Json | undefined): number | null {
  if (typeof observed !== 'string')
    return typeof observed === 'number' || typeof observed === 'boolean' ? Number(observed) : null;
  if (/^-?\d+(?:\.\d+)?$/.test(observed)) return Number(observed);
  const micros = /^\d{4}-\d\d-\d\d/.test(observed) ? parseTimestamp(observed) : undefined;
  return micros === undefined ? null : Number(micros) / 1000;
}
