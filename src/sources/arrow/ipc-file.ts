// Arrow IPC, as a file (Feather) or as a stream, one record batch at a time.
import { open } from 'node:fs/promises';
import { CompressionType, compressionRegistry, RecordBatchReader, type RecordBatch, Schema } from 'apache-arrow';
import { decompress as unzstd } from 'fzstd';
import lz4 from 'lz4js';
import { FugatoError, messageOf } from '../../core/errors.js';
import { readChunks, type SourceFile } from '../files/source-file.js';
import type { TableFile } from '../files/table-file.js';
import { checkHeader } from '../header.js';
import { unreadable, type OpenRequest } from '../request.js';
import { arrowBatcher, storedTypesOf } from './frame.js';

const MAGIC = 'ARROW1';

// The registry is the whole process's, so a codec of the user's stays.
for (const [type, decode] of [
  [CompressionType.LZ4_FRAME, (bytes: Uint8Array) => lz4.decompress(bytes)],
  // A result may lie inside the input, where it is not aligned as 64-bit values must be.
  [CompressionType.ZSTD, (bytes: Uint8Array) => unzstd(bytes).slice()],
] as const) {
  if (!compressionRegistry.get(type)) compressionRegistry.set(type, { decode });
}

/** The first thing that it gives is the schema. */
async function* readIpc(file: SourceFile): AsyncGenerator<Schema | RecordBatch> {
  const handle = await open(file.path);
  try {
    const textAt = async (position: number): Promise<string> =>
      (await handle.read(Buffer.alloc(MAGIC.length), 0, MAGIC.length, position)).buffer.toString('latin1');
    const isFile = (await textAt(0)) === MAGIC;
    if (isFile && (file.size <= 2 * MAGIC.length || (await textAt(file.size - MAGIC.length)) !== MAGIC))
      throw new Error('it has no footer');
    // The library takes a stream that is cut within a message's first bytes for one that has ended.
    const tail = await textAt(Math.max(0, file.size - 8));
    const endsInPrefix = tail.startsWith('\xff\xff\xff\xff') && !tail.endsWith('\0\0');
    if (!isFile && (file.size % 8 !== 0 || endsInPrefix)) throw new Error('its last message is not whole');
    const bytes = async function* (): AsyncGenerator<Uint8Array> {
      for await (const chunk of readChunks(file)) yield chunk.bytes;
    };
    const reader = await (isFile ? await RecordBatchReader.from(handle) : await RecordBatchReader.from(bytes())).open();
    try {
      yield reader.schema;
      yield* reader;
    } finally {
      await reader.cancel();
    }
  } catch (cause) {
    throw cause instanceof FugatoError
      ? cause
      : unreadable(`${file.label} is an Arrow file that is cut off or damaged (${messageOf(cause)}).`, cause);
  } finally {
    await handle.close();
  }
}

export async function openIpc(file: SourceFile, request: OpenRequest): Promise<TableFile> {
  const first = readIpc(file);
  const schema = (await first.next()).value as Schema;
  const columns = schema.fields.map(({ name }) => name);
  await first.return(undefined);
  checkHeader(file.label, columns, request);
  return {
    file,
    columns,
    storedTypes: storedTypesOf(schema),
    notes: [],
    inPlace: 'it is an Arrow file',
    async *batches(names) {
      const batcher = arrowBatcher();
      for await (const batch of readIpc(file)) if (!(batch instanceof Schema)) yield* batcher(batch, names);
    },
  };
}
