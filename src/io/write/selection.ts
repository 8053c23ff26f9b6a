import type { Field } from '../../core/values/data-type.js';
import type { Json } from '../../core/values/value.js';
import type { Piece, Shape } from './piece.js';

/** Some rows of a piece, on their way to one output. */
export interface Selection {
  readonly piece: Piece;
  readonly indices: readonly number[];
  /** For invalid rows: the checks that each broke, by its index in the piece. */
  readonly failures?: ReadonlyMap<number, readonly string[]>;
  /** By index too, for a piece whose rows were not neighbours in their frame. */
  readonly rowNumbers?: readonly number[];
}

/** One column of an output. */
export interface OutputColumn {
  readonly name: string;
  /** `valid` is coerced, `given` is as it came, and the others are what an invalid row gains. */
  readonly role: 'valid' | 'given' | 'row' | 'failures' | 'raw';
}

export function validColumns(names: readonly string[]): OutputColumn[] {
  return names.map((name) => ({ name, role: 'valid' }));
}

/** `_raw` is there only if some row is malformed. A name that the data already has gets more underscores. */
export function invalidColumns(names: readonly string[], hasMalformed: boolean): OutputColumn[] {
  const roles = ['row', 'failures', ...(hasMalformed ? (['raw'] as const) : [])] as const;
  let prefix = '_';
  while (['row', 'failures', 'raw'].some((role) => names.includes(prefix + role))) prefix += '_';
  return [
    ...names.map((name): OutputColumn => ({ name, role: 'given' })),
    ...roles.map((role) => ({ name: prefix + role, role })),
  ];
}

/** Reads a column by a row's index in the piece. Undefined is a field that the row does not have. */
export function readerOf(
  { name, role }: OutputColumn,
  { piece, failures, rowNumbers }: Selection,
  style: 'plain' | 'exact',
): (index: number) => unknown {
  const { malformed } = piece.batch;
  switch (role) {
    case 'valid':
      return piece.validReader(name, style);
    case 'given': {
      const read = piece.givenReader(name, style);
      return malformed ? (index) => (malformed.has(index) ? undefined : read(index)) : read;
    }
    case 'row':
      return (index) => (piece.shape.unordered ? null : (rowNumbers?.[index] ?? piece.firstRow + index));
    case 'failures':
      return (index) => failures!.get(index);
    case 'raw':
      return (index): Json | undefined => malformed?.get(index);
  }
}

/** What a writer knows of a column's type: the field to which it is coerced, or the SQL type in which it was stored. */
export function typeSourceOf(
  { name, role }: OutputColumn,
  { fields, storedTypes }: Shape,
): { field?: Field; stored?: string } {
  const field = role === 'valid' ? fields.get(name) : undefined;
  const isOwn =
    role === 'given' ||
    (role === 'valid' && (field === undefined || (field.type.kind === 'any' && field.default === undefined)));
  return {
    field,
    stored: role === 'row' ? 'BIGINT' : isOwn ? (field?.stored ?? storedTypes?.get(name)) : field?.stored,
  };
}

/** Why a database, which is blind to case, cannot hold these columns. */
export function nameClash(columns: readonly { readonly name: string }[]): string | undefined {
  const seen = new Set(['']);
  const clash = columns.find(({ name }) => seen.size === seen.add(name.toLowerCase()).size);
  return clash && `the column "${clash.name}" has no name, or differs from another only in case`;
}
