import type { Data, DataType, RecordBatch, Schema, Vector as ArrowVector } from 'apache-arrow';
import { BATCH_ROWS, type Batch, type SyncFrame } from '../../core/frame.js';
import { missingVector } from '../../core/vector.js';
import { checkHeader } from '../header.js';
import type { OpenRequest } from '../request.js';
import { sqlTypeOfArrow } from '../types/arrow-type.js';
import { recordBatchesOf, type ArrowData } from './shapes.js';
import { ArrowReader } from './vectors.js';

/** Reads the record batches of one table or file, and remembers the dictionaries that they share. With no `columns`, it reads all. */
export function arrowBatcher(): (batch: RecordBatch, columns?: readonly string[]) => Generator<Batch> {
  let reader: ArrowReader | undefined;
  return function* (batch, columns) {
    reader ??= new ArrowReader(
      (data) => new (batch.getChildAt(0)!.constructor as new (data: Data[]) => ArrowVector)([data]),
    );
    const positions = new Map(batch.schema.fields.map(({ name }, i) => [name, i]));
    const parts = columns?.map((name) => batch.data.children[positions.get(name) ?? -1]) ?? batch.data.children;
    for (let from = 0; from < batch.numRows; from += BATCH_ROWS) {
      const to = Math.min(from + BATCH_ROWS, batch.numRows);
      yield {
        length: to - from,
        vectors: parts.map((data) => (data ? reader!.vector(data, from, to) : missingVector(to - from))),
      };
    }
  };
}

const STORED_TYPES: Readonly<Record<string, string>> = {
  Int8: 'TINYINT',
  Int16: 'SMALLINT',
  Int32: 'INTEGER',
  Int64: 'BIGINT',
  Uint8: 'UTINYINT',
  Uint16: 'USMALLINT',
  Uint32: 'UINTEGER',
  Uint64: 'UBIGINT',
  Float32: 'FLOAT',
  Float64: 'DOUBLE',
  Bool: 'BOOLEAN',
  Binary: 'BLOB',
  LargeBinary: 'BLOB',
};

/** The SQL names of the types that values alone would not tell, as those of a float column do not when all are whole. */
export function storedTypesOf({ fields }: Schema): Map<string, string> {
  return new Map(
    fields.flatMap(({ name, type }) => (String(type) in STORED_TYPES ? [[name, STORED_TYPES[String(type)]!]] : [])),
  );
}

export function arrowFrame(data: ArrowData, request: OpenRequest): SyncFrame {
  const batcher = arrowBatcher();
  const columns = data.schema.fields.map(({ name }) => name);
  checkHeader('The table', columns, request);
  return {
    label: 'The table',
    columns,
    rowCount: data.numRows,
    get storedTypes() {
      return storedTypesOf(data.schema);
    },
    get columnTypes() {
      const types = data.schema.fields.map(({ name, type }) => [name, sqlTypeOfArrow(type as DataType)] as const);
      return new Map(types.filter((pair): pair is [string, string] => pair[1] !== undefined));
    },
    notes: [],
    *batches(names) {
      for (const batch of recordBatchesOf(data)) yield* batcher(batch, names);
    },
  };
}
