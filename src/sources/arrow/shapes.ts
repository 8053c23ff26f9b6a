// Arrow's objects are known by their shape, so that any version of apache-arrow works and none is loaded to find out.
import type { RecordBatch, Table } from 'apache-arrow';

export type ArrowData = Table | RecordBatch;

export function isArrow(data: unknown): data is ArrowData {
  const candidate = data as Partial<Table> | null | undefined;
  return Array.isArray(candidate?.schema?.fields) && typeof candidate.getChildAt === 'function';
}

export function recordBatchesOf(data: ArrowData): readonly RecordBatch[] {
  return 'batches' in data ? data.batches : [data];
}

/** The ids of Arrow's types, which its format fixes. */
export const TypeId = {
  Dictionary: -1,
  Null: 1,
  Int: 2,
  Float: 3,
  Binary: 4,
  Utf8: 5,
  Bool: 6,
  Decimal: 7,
  Date: 8,
  Timestamp: 10,
  List: 12,
  Struct: 13,
  FixedSizeBinary: 15,
  FixedSizeList: 16,
  Map: 17,
  LargeBinary: 19,
  LargeUtf8: 20,
  LargeList: 21,
} as const;
