import type { Chunk } from './source-file.js';

/** Gives bytes to `split`, which tells how many it has used. The rest come again, with more after them. */
export async function* inPieces<T>(
  chunks: AsyncIterable<Chunk>,
  tooLong: (bytes: number) => Error | undefined,
  split: (chunk: Chunk, last: boolean) => Generator<T, number>,
): AsyncGenerator<T> {
  let parts: Buffer[] = [];
  let [size, unused] = [0, 0];
  for await (const { bytes, progress } of chunks) {
    parts.push(bytes);
    size += bytes.length;
    // Waiting for twice as much keeps a very long row from being split again for every chunk.
    if (size < 2 * unused && tooLong(size) === undefined) continue;
    const all = parts.length === 1 ? bytes : Buffer.concat(parts);
    parts = [all.subarray(yield* split({ bytes: all, progress }, false))];
    size = unused = parts[0]!.length;
    const error = tooLong(unused);
    if (error !== undefined) throw error;
  }
  yield* split({ bytes: Buffer.concat(parts), progress: 1 }, true);
}
