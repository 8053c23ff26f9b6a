// Copies built vectors into one of DuckDB's chunks.
import duckdb from '@duckdb/node-bindings';
import type { ByteRange, ChunkData, VectorData } from './chunk-data.js';
import { INLINE_BYTES } from './plain-gather.js';

/**
 * Gives all long strings to the vector as one, which it then owns, and points their slots into that. A call for each
 * string would cost more than the rest of the writing.
 */
function placeHeap(vector: duckdb.Vector, buffer: ArrayBuffer, heap: ByteRange, [offset, size]: ByteRange): void {
  duckdb.vector_assign_string_element_len(vector, 0, new Uint8Array(buffer, ...heap));
  const first = duckdb.vector_get_data(vector, 16);
  const slot = new DataView(first.buffer, first.byteOffset, 16);
  if (slot.getUint32(0, true) !== heap[1]) throw new Error('DuckDB did not take a block of text');
  const [low, high] = [slot.getUint32(8, true), slot.getUint32(12, true)];
  const words = new Uint32Array(buffer, offset, size / 4);
  for (let at = 0; at < words.length; at += 4) {
    if (words[at]! <= INLINE_BYTES) continue;
    const sum = words[at + 2]! + low;
    words[at + 2] = sum;
    words[at + 3] = sum < 2 ** 32 ? high : high + 1;
  }
}

function fillVector(vector: duckdb.Vector, buffer: ArrayBuffer, source: VectorData): void {
  const { data, validity, heap, children = [], nesting } = source;
  if (heap) placeHeap(vector, buffer, heap, data!);
  if (data?.[1]) duckdb.copy_data_to_vector(vector, 0, buffer, ...data);
  if (validity) {
    duckdb.vector_ensure_validity_writable(vector);
    duckdb.copy_data_to_vector_validity(vector, 0, buffer, ...validity);
  }
  if (typeof nesting === 'object') {
    duckdb.list_vector_reserve(vector, nesting.listSize);
    duckdb.list_vector_set_size(vector, nesting.listSize);
  }
  children.forEach((child, i) => {
    if (nesting === 'struct') fillVector(duckdb.struct_vector_get_child(vector, i), buffer, child);
    else if (nesting === 'array') fillVector(duckdb.array_vector_get_child(vector), buffer, child);
    else fillVector(duckdb.list_vector_get_child(vector), buffer, child);
  });
}

/** The chunk must be empty. The buffer is changed, so each `ChunkData` serves once. `codes` stand in for a column's text. */
export function fillChunk(
  chunk: duckdb.DataChunk,
  buffer: ArrayBuffer,
  { length, vectors }: ChunkData,
  codes: readonly (Uint8Array | Uint16Array | undefined)[] = [],
): void {
  vectors.forEach((source, i) => {
    const [vector, own] = [duckdb.data_chunk_get_vector(chunk, i), codes[i]];
    fillVector(vector, buffer, own ? { validity: source.validity } : source);
    if (own) duckdb.copy_data_to_vector(vector, 0, own.buffer as ArrayBuffer, 0, own.byteLength);
  });
  duckdb.data_chunk_set_size(chunk, length);
}
