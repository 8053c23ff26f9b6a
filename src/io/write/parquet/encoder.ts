// Parquet is written by DuckDB. Each column goes there in a plain form, and gets its type on the way to the file.
import { FugatoError } from '../../../core/errors.js';
import { isNested, type DataType, type Field } from '../../../core/values/data-type.js';
import { ExactValue, isList, isMissing, isRecord } from '../../../core/values/given.js';
import { writeJson } from '../../../core/values/json-text.js';
import { formatScaled } from '../../../core/values/number-text.js';
import type { Value } from '../../../core/values/value.js';
import { cellAt } from '../../../core/vector.js';
import { textFeed, type ColumnFeed, type SlotType } from '../../../sources/column-feed.js';
import { quoteName, textLiteral } from '../../../sources/duckdb/quote.js';
import { unwritable, type Destination } from '../destination.js';
import type { FileOutput } from '../files.js';
import { HeldRows } from '../held-rows.js';
import { declaredType, typeText, widen } from './types.js';
import type { Shape } from '../piece.js';
import { nameClash, readerOf, typeSourceOf, type OutputColumn, type Selection } from '../selection.js';

/** How one column travels: as what in the table, and by which SQL from there to its type in the file. */
interface Passage {
  readonly slot: SlotType;
  feed(selection: Selection): ColumnFeed;
  finish(held: string): string;
}

function slotOf(type: DataType): SlotType {
  if (type.kind === 'int') return type.bits === 64 && !type.signed ? 'wide' : 'bigint';
  return type.kind === 'float'
    ? 'double'
    : type.kind === 'boolean'
      ? 'boolean'
      : type.kind === 'date' || type.kind === 'timestamp'
        ? 'bigint'
        : 'text';
}

function declaredPassage(field: Field): Passage {
  const { type } = field;
  const slot = slotOf(type);
  return {
    slot,
    feed({ piece }) {
      const vector = piece.typed(field);
      if (vector.form === 'utf8') return textFeed(vector);
      const valueAt = (index: number): Value => {
        const cell = cellAt(vector, field, index) as Value;
        return type.kind === 'decimal' && cell !== null ? formatScaled(cell as number, type.scale) : cell;
      };
      return { type: slot, valueAt };
    },
    finish(held) {
      if (type.kind === 'date') return `DATE '1970-01-01' + CAST(${held} AS INTEGER)`;
      const target = field.stored ?? typeText(declaredType(type));
      if (target === 'TIMESTAMPTZ') return `make_timestamptz(${held})`;
      return `CAST(${type.kind === 'timestamp' ? `make_timestamp(${held})` : held} AS ${target})`;
    },
  };
}

/** A column that the source stores with a simple type keeps it. */
function storedPassage(column: OutputColumn, stored: string): Passage | undefined {
  const slot = /^U?(?:TINY|SMALL|BIG)?INT(?:EGER)?$/.test(stored)
    ? 'wide'
    : /^(?:DOUBLE|FLOAT)$/.test(stored)
      ? 'double'
      : stored === 'BOOLEAN'
        ? 'boolean'
        : /^(?:VARCHAR|BLOB|JSON)$/.test(stored) && 'text';
  if (slot === false) return undefined;
  return {
    slot,
    feed(selection) {
      const vector =
        column.role === 'row' || selection.piece.batch.malformed ? undefined : selection.piece.vector(column.name);
      if (vector?.form === 'utf8') return textFeed(vector);
      const read = readerOf(column, selection, 'exact');
      const valueAt = (index: number): Value => {
        const value = read(index) ?? null;
        return value instanceof Uint8Array ? Buffer.from(value).toString('hex') : (value as Value);
      };
      return { type: slot, valueAt };
    },
    finish: (held) => (stored === 'BLOB' ? `unhex(${held})` : `CAST(${held} AS ${stored})`),
  };
}

/** What JSON cannot say, as the text that DuckDB casts back to it: NaN, bytes, and its two endless dates. */
function castable(value: unknown, hasBlobs: boolean): unknown {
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

/** All else travels as JSON, and gets the stored type, or one that is worked out from the values on the way. */
function jsonPassage(column: OutputColumn, declared: DataType | undefined, stored: string | undefined): Passage {
  const settled = declared && declaredType(declared);
  let type = column.role === 'failures' ? { items: 'VARCHAR' } : settled;
  return {
    slot: 'text',
    feed(selection) {
      const read = readerOf(column, selection, 'exact');
      const valueAt = (index: number): Value => {
        const value = stored === undefined ? read(index) : castable(read(index), /\bBLOB\b/.test(stored));
        if (stored === undefined) type = widen(type, value, settled);
        return isMissing(value) ? null : writeJson(value, true);
      };
      return { type: 'text', valueAt };
    },
    finish(held) {
      const target = stored ?? typeText(type);
      // A cast would refuse an object that lacks a field which others have.
      if (stored === undefined && target.includes('STRUCT('))
        return `json_transform(${held}, ${textLiteral(JSON.stringify(target))})`;
      // Only a cast from text reads the escapes of bytes.
      const asText = target.replace(/"[^"]*"|'[^']*'|\bBLOB\b/g, (part) => (part === 'BLOB' ? 'VARCHAR' : part));
      if (asText !== target) return `CAST(CAST(CAST(${held} AS JSON) AS ${asText}) AS ${target})`;
      if (target === 'JSON' || /[\])]$/.test(target.replace(/^(?:DECIMAL|ENUM)\(.*\)$/s, '')))
        return `CAST(CAST(${held} AS JSON) AS ${target})`;
      return `CAST(json_extract_string(${held}, '$') AS ${target})`;
    },
  };
}

function passageOf(column: OutputColumn, shape: Shape): Passage {
  const { field, stored } = typeSourceOf(column, shape);
  if (field && !isNested(field.type) && field.type.kind !== 'any') return declaredPassage(field);
  return (stored && storedPassage(column, stored)) || jsonPassage(column, field?.type, stored);
}

function checkNames(label: string, columns: readonly OutputColumn[]): void {
  const problem = columns.length === 0 ? 'there are no columns' : nameClash(columns);
  if (problem === undefined) return;
  throw new FugatoError(
    'UNWRITABLE_OUTPUT',
    `${label} cannot be written as Parquet: ${problem}. Write CSV or JSON Lines instead.`,
  );
}

export async function parquetOutput(
  destination: Pick<Destination, 'label' | 'draft'>,
  columns: readonly OutputColumn[],
  shape: Shape,
  signal?: AbortSignal,
): Promise<FileOutput> {
  checkNames(destination.label, columns);
  const passages = columns.map((column) => passageOf(column, shape));
  const refuse = (cause: unknown): never => {
    signal?.throwIfAborted();
    throw unwritable(destination.label, cause);
  };
  const held = await HeldRows.open(
    passages.map(({ slot }) => slot),
    signal,
  ).catch(refuse);
  return {
    async add(selection) {
      try {
        await held.add(
          passages.map((passage) => passage.feed(selection)),
          Int32Array.from(selection.indices),
        );
      } catch (cause) {
        refuse(cause);
      }
    },
    async finish() {
      const selected = passages.map((passage, i) => `${passage.finish(`c${i}`)} AS ${quoteName(columns[i]!.name)}`);
      await held.writeParquet(selected, destination.draft).catch(refuse);
    },
    close: () => held.close(),
  };
}
