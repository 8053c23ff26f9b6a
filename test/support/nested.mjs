// Lists and structs in typed formats. A shape is a scalar's name, [the shape of items], or an object of shapes.
import * as arrow from 'apache-arrow';

const SCALARS = {
  string: [() => new arrow.Utf8(), 'VARCHAR'],
  boolean: [() => new arrow.Bool(), 'BOOLEAN'],
  int: [() => new arrow.Int32(), 'INTEGER'],
  float: [() => new arrow.Float64(), 'DOUBLE'],
};

/** Undefined for values of mixed types. Where there is no value to go by, the declaration decides. */
export function shapeOf(values, column = {}) {
  const present = values.filter((value) => value !== null && value !== undefined);
  const all = (test, ...types) => (present.length === 0 ? types.includes(column.type) : present.every(test));
  if (all(Array.isArray, 'list')) {
    const items = shapeOf(present.flat(), column.items);
    return items && [items];
  }
  if (all((value) => value.constructor === Object, 'struct')) {
    const names = new Set([...Object.keys(column.fields ?? {}), ...present.flatMap(Object.keys)]);
    // A typed struct has each field in every row, and so cannot say which rows had an unknown one.
    const uneven = (name) => !(name in column.fields) && present.some((value) => !(name in value));
    if (column.unknownFields === 'reject' && [...names].some(uneven)) return undefined;
    const partsOf = (name) => present.map((value) => value[name]);
    const fields = [...names].map((name) => [name, shapeOf(partsOf(name), column.fields?.[name])]);
    return fields.every(([, shape]) => shape) ? Object.fromEntries(fields) : undefined;
  }
  if (all(Number.isInteger, 'int')) return 'int';
  if (all((value) => typeof value === 'number', 'float')) return 'float';
  return ['string', 'boolean'].find((type) => present.every((value) => typeof value === type));
}

export function arrowTypeOf(shape) {
  if (typeof shape === 'string') return SCALARS[shape][0]();
  const field = ([name, inner]) => new arrow.Field(name, arrowTypeOf(inner), true);
  return Array.isArray(shape)
    ? new arrow.List(field(['item', shape[0]]))
    : new arrow.Struct(Object.entries(shape).map(field));
}

export function sqlTypeOf(shape) {
  if (typeof shape === 'string') return SCALARS[shape][1];
  if (Array.isArray(shape)) return `${sqlTypeOf(shape[0])}[]`;
  return `STRUCT(${Object.entries(shape).map(([name, inner]) => `"${name}" ${sqlTypeOf(inner)}`)})`;
}

/** The value with every field of its shape. */
export function filled(value, shape) {
  if (value === null || value === undefined || typeof shape === 'string') return value ?? null;
  if (Array.isArray(shape)) return value.map((item) => filled(item, shape[0]));
  return Object.fromEntries(Object.entries(shape).map(([name, inner]) => [name, filled(value[name], inner)]));
}
