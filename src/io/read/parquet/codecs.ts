import zlib from 'node:zlib';

/** As parquet.thrift numbers them. */
export const CODECS = { none: 0, snappy: 1, gzip: 2, zstd: 6 } as const;

/** Gives bytes that are the caller's own. */
export type Decompress = (bytes: Uint8Array, size: number) => Uint8Array;

type Inflate = (bytes: Uint8Array, options: { maxOutputLength: number; chunkSize: number }) => Uint8Array;

const withZlib =
  (inflate: Inflate): Decompress =>
  (bytes, size) =>
    inflate(bytes, { maxOutputLength: size, chunkSize: Math.max(size, 64) });

async function load(codec: number): Promise<Decompress> {
  if (codec === CODECS.none) return (bytes) => bytes.slice();
  if (codec === CODECS.gzip) return withZlib(zlib.gunzipSync);
  if (codec === CODECS.snappy) {
    const uncompress = (await import('hysnappy')).snappyUncompressor();
    return (bytes, size) => (snappySize(bytes) === size ? uncompress(bytes, size) : new Uint8Array(0));
  }
  // Node has it from 22.15 on.
  const { zstdDecompressSync } = zlib as { zstdDecompressSync?: Inflate };
  if (zstdDecompressSync) return withZlib(zstdDecompressSync);
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  return (bytes, size) => decoder.decode(bytes, size);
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
