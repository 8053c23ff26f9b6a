// Values that have no layout of their own travel to DuckDB as JSON, and are cast there.
import { ExactValue, isList, isRecord } from '../../../core/values/given.js';
import { textLiteral } from '../../../sources/duckdb/quote.js';

/** What JSON cannot say, as the text that DuckDB casts back to it: NaN, bytes, and its two endless dates. */
export function castable(value: unknown, hasBlobs: boolean): unknown {
  if (Number.isNaN(value)) return 'nan';
  if (value instanceof Uint8Array && hasBlobs) return Buffer.from(value).toString('hex').replace(/../g, '\\x$&');
  if (value instanceof ExactValue) {
    const [, sign] = /^(?:day|microsecond) (-?)(?:2147483647|9223372036854775807) /.exec(value.text) ?? [];
    return sign === undefined ? value : `${sign}infinity`;
  }
  if (isList(value)) return Array.from(value, (item) => castable(item, hasBlobs));
  return isRecord(value)
    ? Object.fromEntries(Object.entries(value).map(([name, part]) => [name, castable(part, hasBlobs)]))
    : value;
}

/** The SQL that gives a column of JSON text its type. */
export function fromJson(text: string, target: string, isInferred: boolean): string {
  // A cast would refuse an object that lacks a field which others have.
  if (isInferred && target.includes('STRUCT('))
    return `json_transform(${text}, ${textLiteral(JSON.stringify(target))})`;
  // Only a cast from text reads the escapes of bytes.
  const asText = target.replace(/"[^"]*"|'[^']*'|\bBLOB\b/g, (part) => (part === 'BLOB' ? 'VARCHAR' : part));
  if (asText !== target) return `CAST(CAST(CAST(${text} AS JSON) AS ${asText}) AS ${target})`;
  if (target === 'JSON' || /[\])]$/.test(target.replace(/^(?:DECIMAL|ENUM)\(.*\)$/s, '')))
    return `CAST(CAST(${text} AS JSON) AS ${target})`;
  return `CAST(json_extract_string(${text}, '$') AS ${target})`;
}
