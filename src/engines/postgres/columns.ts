// PostgreSQL's types, as the few that checks know.
import { rawSql, sql, type NativeType, type Sql, type TableColumn } from '../../engine.js';

/** A column's type, or that of its items, with domains resolved. */
export interface BaseType {
  /** Empty for a type that is not built in, whatever it is called. */
  readonly name: string;
  readonly isComposite: boolean;
  /** How many arrays it is inside of. */
  readonly depth: number;
}

/** Takes type ids as `$1`, and gives each one's `BaseType`. */
export const BASE_TYPES = sql`WITH RECURSIVE chain(place, id, depth) AS (
  SELECT place, id, 0 FROM unnest(CAST($1 AS OID[])) WITH ORDINALITY AS given(id, place)
  UNION ALL
  SELECT place, CASE WHEN typtype = 'd' THEN typbasetype ELSE typelem END, depth + CAST(typtype <> 'd' AS INTEGER)
  FROM chain JOIN pg_catalog.pg_type ON oid = id WHERE typtype = 'd' OR typcategory = 'A' AND typelem <> 0)
SELECT CASE WHEN typnamespace = CAST('pg_catalog' AS REGNAMESPACE) THEN CAST(typname AS TEXT) ELSE '' END,
  typtype = 'c' OR typname = 'record', depth
FROM chain JOIN pg_catalog.pg_type ON oid = id WHERE NOT (typtype = 'd' OR typcategory = 'A' AND typelem <> 0) ORDER BY place`;

const int = (bits: bigint): NativeType => ({
  kind: 'int',
  least: -(2n ** (bits - 1n)),
  greatest: 2n ** (bits - 1n) - 1n,
});

const PLAIN = new Map<string, NativeType>([
  ['bool', { kind: 'boolean' }],
  ['int2', int(16n)],
  ['int4', int(32n)],
  ['int8', int(64n)],
  ['float8', { kind: 'float' }],
  ['date', { kind: 'date' }],
  ['timestamp', { kind: 'timestamp', zoned: false, nanos: false }],
  ['timestamptz', { kind: 'timestamp', zoned: true, nanos: false }],
  ['bytea', { kind: 'other', name: 'bytea' }],
]);

/** The modifier is -1 for a plain NUMERIC. Else it holds the precision, and a scale of 11 bits with a sign. */
function decimal(modifier: number): NativeType {
  if (modifier < 0) return { kind: 'decimal', precision: Infinity, scale: 0 };
  return { kind: 'decimal', precision: (modifier - 4) >> 16, scale: (((modifier - 4) & 0x7ff) ^ 1024) - 1024 };
}

/** `isUtf8` tells of the server's encoding. In any other, the order of bytes is not that of code points. */
export function readAs(column: Sql, base: BaseType, modifier: number, isUtf8: boolean): Omit<TableColumn, 'name'> {
  const { depth } = base;
  if (base.isComposite || depth > 1 || base.name === 'json' || base.name === 'jsonb') {
    const json = base.name === 'jsonb' ? sql`to_jsonb(${column})` : sql`to_json(${column})`;
    return {
      type: { kind: 'other', name: 'JSON' },
      value: sql`CASE WHEN ${base.name === 'jsonb' ? sql`jsonb_typeof` : sql`json_typeof`}(${json}) <> 'null' THEN ${json} END`,
    };
  }
  const name = base.name === 'float4' ? 'float8' : base.name;
  const as = (type: string): Sql => sql`CAST(${column} AS ${rawSql(depth === 0 ? type : `${type}[]`)})`;
  const found = (type: NativeType, value: Sql): Omit<TableColumn, 'name'> => ({
    type: depth === 0 ? type : { kind: 'list', items: type },
    value,
  });
  if (name === 'numeric')
    return found(
      decimal(modifier),
      depth === 0 ? sql`NULLIF(${as(name)}, 'NaN')` : sql`array_replace(${as(name)}, 'NaN', NULL)`,
    );
  const plain = PLAIN.get(name);
  if (plain) return found(plain, as(name));
  // An address's cast to text adds a mask that it is never shown with.
  const text = name === 'inet' && depth === 0 ? sql`abbrev(${column})` : as('text');
  return found(
    isUtf8 ? { kind: 'string' } : { kind: 'other', name: 'text that is not UTF-8' },
    sql`${text} COLLATE "C"`,
  );
}
