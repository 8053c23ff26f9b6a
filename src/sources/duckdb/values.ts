import type * as Api from '@duckdb/node-api';
import { ExactValue } from '../../core/values/given.js';
import { fromBigInt } from '../../core/values/integer.js';
import { formatScaled } from '../../core/values/number-text.js';
import { formatDate } from '../../core/values/time.js';
import { keyText } from '../arrow/vectors.js';
import { timestampValue } from '../given-at.js';

/** One of DuckDB's values as a given value. Classes go by name, since a user's connection may come from another copy. */
export function givenOf(value: Api.DuckDBValue): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const name = (value.constructor as { name?: string } | undefined)?.name;
  switch (name) {
    case 'DuckDBDecimalValue': {
      const decimal = value as Api.DuckDBDecimalValue;
      return new ExactValue('decimal', formatScaled(fromBigInt(decimal.value), decimal.scale));
    }
    case 'DuckDBDateValue':
      return new ExactValue('date', formatDate((value as Api.DuckDBDateValue).days));
    case 'DuckDBTimestampValue':
    case 'DuckDBTimestampTZValue':
      return timestampValue((value as Api.DuckDBTimestampValue).micros, 1e6, name === 'DuckDBTimestampTZValue');
    case 'DuckDBTimestampSecondsValue':
      return timestampValue((value as Api.DuckDBTimestampSecondsValue).seconds, 1, false);
    case 'DuckDBTimestampMillisecondsValue':
      return timestampValue((value as Api.DuckDBTimestampMillisecondsValue).millis, 1e3, false);
    case 'DuckDBTimestampNanosecondsValue':
      return timestampValue((value as Api.DuckDBTimestampNanosecondsValue).nanos, 1e9, false);
    case 'DuckDBListValue':
    case 'DuckDBArrayValue':
      return (value as Api.DuckDBListValue).items.map(givenOf);
    case 'DuckDBStructValue':
      return Object.fromEntries(
        Object.entries((value as Api.DuckDBStructValue).entries).map(([key, part]) => [key, givenOf(part)]),
      );
    case 'DuckDBMapValue':
      return Object.fromEntries(
        (value as Api.DuckDBMapValue).entries.map((pair) => [keyText(givenOf(pair.key)), givenOf(pair.value)]),
      );
    case 'DuckDBUnionValue':
      return givenOf((value as Api.DuckDBUnionValue).value);
    case 'DuckDBBlobValue':
      return (value as Api.DuckDBBlobValue).bytes;
    default:
      return value.toString();
  }
}

/** The type as SQL names it. To the client, JSON is text with an alias. */
export function typeName(type: Api.DuckDBType): string {
  return type.alias === 'JSON' ? 'JSON' : type.toString();
}
