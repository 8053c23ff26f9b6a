// One function for each type of column.
import type { ColumnDocument } from '../../validators/schema/document.js';
import { asColumn, Column, writeColumns } from './column.js';
import type { ColumnLike, Columns, RowOf, ValueOf } from './kinds.js';

const intOf = (type: ColumnDocument['type']) => (): Column<'int', number> => new Column({ type });

/** A whole number of 64 bits. A value past 2^53 comes back as a bigint; `.bigint()` makes all do so. */
export const int: () => Column<'int', number> = intOf('int');
export const int8: () => Column<'int', number> = intOf('int8');
export const int16: () => Column<'int', number> = intOf('int16');
export const int32: () => Column<'int', number> = intOf('int32');
export const uint: () => Column<'int', number> = intOf('uint');
export const uint8: () => Column<'int', number> = intOf('uint8');
export const uint16: () => Column<'int', number> = intOf('uint16');
export const uint32: () => Column<'int', number> = intOf('uint32');

/** A double. NaN is missing, and infinity is a value. */
export function float(): Column<'float', number> {
  return new Column({ type: 'float' });
}

/**
 * An exact number with `scale` digits after the point. Values come back as text, which loses nothing.
 *
 * @example fg.decimal({ precision: 10, scale: 2 }).ge('0.01')
 */
export function decimal(options: { readonly precision?: number; readonly scale: number }): Column<'decimal', string>;
export function decimal(precision: number, scale: number): Column<'decimal', string>;
export function decimal(options: number | object, scale?: number): Column<'decimal', string> {
  return new Column({ type: 'decimal', ...(typeof options === 'number' ? { precision: options, scale } : options) });
}

export function string(): Column<'string', string> {
  return new Column({ type: 'string' });
}

export function boolean(): Column<'boolean', boolean> {
  return new Column({ type: 'boolean' });
}

/** A day of the calendar: ISO 8601 text, or a Date at midnight in UTC. */
export function date(): Column<'date', Date> {
  return new Column({ type: 'date' });
}

/** An instant, to the microsecond. Text with no zone is in `timezone`, by default UTC. */
export function timestamp(options?: { readonly timezone?: string }): Column<'timestamp', Date> {
  return new Column({ type: 'timestamp', ...options });
}

/** Any value that is not missing. */
export function any(): Column<'any', unknown> {
  return new Column({ type: 'any' });
}

/** @example fg.list(fg.string().in(['a', 'b'])).length({ ge: 1 }) */
export function list<C extends ColumnLike>(items: C): Column<'list', ValueOf<C>[]> {
  const { document, custom } = asColumn(items, 'items');
  return new Column({ type: 'list', items: document }, custom);
}

/** @example fg.struct({ login: fg.string() }, { unknownFields: 'reject' }) */
export function struct<C extends Columns>(
  fields: C,
  options?: { readonly unknownFields?: 'allow' | 'reject' | 'drop' },
): Column<'struct', RowOf<C>> {
  const [documents, custom] = writeColumns(fields);
  return new Column({ type: 'struct', fields: documents, ...options }, custom);
}
