import type { Batch } from '../../core/frame.js';
import type { EncodedBatch } from '../../core/sink.js';
import { takeBuffer } from '../../runtime/buffer-pool.js';

/** Copies the text of a batch's selected rows. */
export function encodedText({ length, selection, malformed }: Batch, bytes: Uint8Array): EncodedBatch {
  const buffer = takeBuffer(bytes.length);
  new Uint8Array(buffer).set(bytes);
  return { rowCount: selection?.length ?? length, hasMalformed: malformed !== undefined, buffer, size: bytes.length };
}
