// Rows that are here, sent to the cluster as a view.
import type { RecordBatch } from 'apache-arrow';
import { isNested, type DataType, type Field } from '../../../core/values/data-type.js';
import { isMissing } from '../../../core/values/given.js';
import { writeJson } from '../../../core/values/json-text.js';
import type { Value } from '../../../core/values/value.js';
import { cellAt } from '../../../core/vector.js';
import { textFeed, type ColumnFeed } from '../../../sources/column-feed.js';
import type { Output } from '../../../io/write/collectors.js';
import { declaredType, widen, type Inferred } from '../../../io/write/parquet/types.js';
import type { Shape } from '../../../io/write/piece.js';
import { readerOf, typeSourceOf, type OutputColumn, type Selection } from '../../../io/write/selection.js';
import { sql, type Sql } from '../../code.js';
import { sqlTypeOf, type SqlType } from '../../sql/literals.js';
import { textLiteral } from '../quote.js';
import { batchesOf, pieceBytes, schemaOf } from '../upload.js';
import type { Views } from '../views.js';
import { sparkType, typedScalar } from './output-types.js';
import type { OutputView } from './output-view.js';

/** How one column travels, and by which SQL it gets its type. With none, it stays JSON text. */
interface Passage {
  readonly slot: SqlType;
  feed(selection: Selection): ColumnFeed;
  finish(held: Sql): Sql | undefined;
}

function declaredPassage(field: Field): Passage {
  const slot = sqlTypeOf(field.type);
  return {
    slot,
    feed({ piece }) {
      const vector = piece.typed(field);
      if (vector.form === 'utf8') return textFeed(vector);
      return { type: slot, valueAt: (index) => cellAt(vector, field, index) as Value };
    },
    finish: (held) => typedScalar(held, field.type),
  };
}

const PLAIN_SLOTS: Readonly<Record<string, SqlType>> = {
  VARCHAR: 'text',
  BOOLEAN: 'boolean',
  DOUBLE: 'double',
  FLOAT: 'double',
  BIGINT: 'bigint',
  INTEGER: 'bigint',
};

function plainPassage(column: OutputColumn, slot: SqlType, type: Sql): Passage {
  return {
    slot,
    feed(selection) {
      const read = readerOf(column, selection, 'exact');
      return { type: slot, valueAt: (index) => (read(index) ?? null) as Value };
    },
    finish: (held) => sql`CAST(${held} AS ${type})`,
  };
}

/** It gets the stored type, or one that is worked out from the values on the way. */
function jsonPassage(column: OutputColumn, declared: DataType | undefined, stored: string | undefined): Passage {
  const settled = declared && declaredType(declared);
  let type: Inferred = stored ?? (column.role === 'failures' ? { items: 'VARCHAR' } : settled);
  return {
    slot: 'text',
    feed(selection) {
      const read = readerOf(column, selection, 'exact');
      const valueAt = (index: number): Value => {
        const value = read(index);
        if (stored === undefined) type = widen(type, value, settled);
        if (isMissing(value)) return null;
        return writeJson(stored === 'BLOB' ? Buffer.from(value as Uint8Array).toString('base64') : value);
      };
      return { type: 'text', valueAt };
    },
    finish(held) {
      if (type === undefined) return sql`NULL`;
      const target = sparkType(type);
      const shape = target && textLiteral(sql`v ${target}`.text);
      return shape && sql`from_json('{"v":' || ${held} || '}', ${shape}, map('mode', 'FAILFAST')).v`;
    },
  };
}

function passageOf(column: OutputColumn, shape: Shape): Passage {
  const { field, stored } = typeSourceOf(column, shape);
  if (field && !isNested(field.type) && field.type.kind !== 'any') return declaredPassage(field);
  const type = stored === undefined ? undefined : sparkType(stored);
  const slot = type && PLAIN_SLOTS[stored!];
  return slot ? plainPassage(column, slot, type) : jsonPassage(column, field?.type, type && stored);
}

/** The view lasts until `views` are dropped. Its rows are held by the cluster's driver. */
export function viewOutput(columns: readonly OutputColumn[], shape: Shape, views: Views): Output<Promise<OutputView>> {
  const passages = columns.map((column) => passageOf(column, shape));
  const schema = schemaOf(passages.map(({ slot }, i) => [sql`c${i}`, slot]));
  const name = views.name();
  let send!: (batch: RecordBatch) => Promise<void>;
  let end!: () => void;
  const uploaded = views.upload(name, schema, (given) => {
    send = given;
    return new Promise((resolve) => (end = resolve));
  });
  return {
    async add(selection) {
      const feeds = passages.map((passage) => passage.feed(selection));
      for (const batch of batchesOf(schema, feeds, Int32Array.from(selection.indices), pieceBytes(views.session)))
        await send(batch);
    },
    async finish() {
      end();
      await uploaded;
      const values = passages.map((passage, i) => passage.finish(sql`c${i}`));
      return {
        query: sql`SELECT ${values.map((value, i) => sql`${value ?? sql`c${i}`} AS w${i}`)} FROM ${name}`,
        columns: columns.map((column, i) => ({ ...column, isJson: values[i] === undefined })),
      };
    },
  };
}
