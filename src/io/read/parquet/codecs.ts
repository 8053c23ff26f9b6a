import zlib from 'node:zlib';
import { check } from './check.js';

/** As parquet.thrift numbers them. */
export const CODECS = { none: 0, snappy: 1, gzip: 2, zstd: 6 } as const;

/** Gives bytes that are the caller's own. */
export type Decompress = (bytes: Uint8Array, size: number) => Uint8Array;

type Inflate = (bytes: Uint8Array, options: { maxOutputLength: number; chunkSize: number }) => Uint8Array;

const withZlib =
  (inflate: Inflate): Decompress =>
  (bytes, size) =>
    inflate(bytes, { maxOutputLength: Math.max(size, 1), chunkSize: Math.max(size, 64) });

/** zlib passes over a header's flags and whatever follows the data, and DuckDB refuses both. The last word is the size. */
const gunzip: Decompress = (bytes, size) => {
  check(bytes[3] === 0 && new DataView(bytes.buffer).getUint32(bytes.byteOffset + bytes.length - 4, true) === size);
  return withZlib(zlib.gunzipSync)(bytes, size);
};

async function load(codec: number): Promise<Decompress> {
  if (codec === CODECS.none) return (bytes) => bytes.slice();
  if (codec === CODECS.gzip) return gunzip;
  if (codec === CODECS.snappy) {
    const uncompress = (await import('hysnappy')).snappyUncompressor();
    return (bytes, size) => {
      check(snappySize(bytes) === size);
      return uncompress(bytes, size);
    };
  }
  // Node has it from 22.15 on.
  const { zstdDecompressSync } = zlib as { zstdDecompressSync?: Inflate };
  if (zstdDecompressSync) return withZlib(zstdDecompressSync);
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  // Given a size of 0, it would make room for whatever the data claims.
  return (bytes, size) => decoder.decode(bytes, Math.max(size, 1));
}

/** The size that the data itself states, which the library trusts and does not compare with the page's. */
function snappySize(bytes: Uint8Array): number {
  let size = 0;
  for (let at = 0, part = 0x80; part >= 0x80 && at < 5; at++) size += ((part = bytes[at] ?? 0) & 0x7f) * 128 ** at;
  return size;
}

const loaded = new Map<number, Promise<Decompress>>();

export function decompressorFor(codec: number): Promise<Decompress> {
  if (!loaded.has(codec)) loaded.set(codec, load(codec));
  return loaded.get(codec)!;
}
