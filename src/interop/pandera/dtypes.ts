import type { ColumnDocument } from '../../validators/schema/document.js';
import { CannotConvert } from '../convert/losses.js';

const PLAIN: readonly (readonly [RegExp, ColumnDocument['type']])[] = [
  [/^(int|integer)$/, 'int'],
  [/^(float(16|32|64|128|ing)?|double|halffloat)$/, 'float'],
  [/^(str|string|large_string|arrow_string|utf8)$/, 'string'],
  [/^bool(ean)?$/, 'boolean'],
  [/^date(32|64)?$/, 'date'],
  [/^(list|large_list)$/, 'list'],
  [/^(object|o|category|categorical)$/, 'any'],
];

/** Takes the names of NumPy, pandas, Arrow and Polars. */
export function typeFromDtype(dtype: string): ColumnDocument {
  const name = dtype.replace(/[[(<].*/s, '').toLowerCase();
  const plain = PLAIN.find(([pattern]) => pattern.test(name));
  if (plain) return { type: plain[1] };
  if (/^u?int(8|16|32|64)?$/.test(name)) return { type: name.replace('64', '') as ColumnDocument['type'] };
  if (/^(datetime(64)?|timestamp)$/.test(name)) {
    const [, timezone] = /,\s*(?:tz=|time_zone=)?'?([^\]')]+)/.exec(dtype) ?? [];
    return { type: 'timestamp', ...(timezone && timezone !== 'None' && { timezone }) };
  }
  const [, precision, scale] = /^decimal\w*\(\D*(\d+),\D*(\d+)\)/i.exec(dtype) ?? [];
  if (scale !== undefined) return { type: 'decimal', precision: Number(precision), scale: Number(scale) };
  throw new CannotConvert(`we have no type like ${dtype}`);
}

/** NumPy's ints and booleans hold no missing value, so a column that may have one gets pandas' own type. */
export function dtypeOf({ type, nullable, default: fallback, ...column }: ColumnDocument): string | undefined {
  const gaps = nullable === true || fallback !== undefined;
  switch (type) {
    case undefined:
    case 'any':
      return undefined;
    case 'list':
    case 'struct':
      throw new CannotConvert(`pandera's file cannot describe a ${type}`);
    case 'float':
      return 'float64';
    case 'string':
      return 'str';
    case 'boolean':
      return gaps ? 'boolean' : 'bool';
    case 'date':
      return 'date';
    case 'timestamp':
      return column.timezone ? `datetime64[ns, ${column.timezone}]` : 'datetime64[ns]';
    case 'decimal':
      return `Decimal(${column.precision ?? 38}, ${column.scale})`;
    default: {
      const sized = /\d/.test(type) ? type : `${type}64`;
      return gaps ? sized.replace(/^u?i/, (start) => start.toUpperCase()) : sized;
    }
  }
}
