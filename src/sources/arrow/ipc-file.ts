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
import { BufferChecker } from './ipc-buffers.js';
import { checkLayout, checkLz4Frame, ensure } from './ipc-layout.js';

const MAGIC = 'ARROW1';

// The registry is the whole process's, so a codec of the user's stays.
for (const [type, decode] of [
  [CompressionType.LZ4_FRAME, (bytes: Uint8Array) => lz4.decompress(checkLz4Frame(bytes))],
  // A result may lie inside the input, where it is not aligned as 64-bit values must be.
  [CompressionType.ZSTD, (bytes: Uint8Array) => unzstd(bytes).slice()],
] as const) {
  if (!compressionRegistry.get(type)) compressionRegistry.set(type, { decode });
}

/** What the library trips over says nothing to a user, unless it is in words of its own. */
function damaged({ label }: SourceFile, cause: unknown): FugatoError {
  if (cause instanceof FugatoError) return cause;
  const isWorded = cause instanceof Error && cause.name === 'Error';
  return unreadable(
    `${label} is an Arrow file that is cut off or damaged${isWorded ? ` (${messageOf(cause)})` : ''}.`,
    cause,
  );
}

/** The first thing that it gives is the schema. */
async function* readIpc(file: SourceFile, { isFirst = false } = {}): AsyncGenerator<Schema | RecordBatch> {
  const handle = await open(file.path);
  try {
    const textAt = async (position: number): Promise<string> =>
      (await handle.read(Buffer.alloc(MAGIC.length), 0, MAGIC.length, position)).buffer.toString('latin1');
    const isFile = (await textAt(0)) === MAGIC;
    const hasFooter = file.size > 2 * MAGIC.length && (await textAt(file.size - MAGIC.length)) === MAGIC;
    ensure(isFile ? hasFooter : file.size % 8 === 0, isFile ? 'it has no footer' : 'its last message is not whole');
    if (isFirst) await checkLayout(handle, file.size, isFile);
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
    throw damaged(file, cause);
  } finally {
    await handle.close();
  }
}

export async function openIpc(file: SourceFile, request: OpenRequest): Promise<TableFile> {
  const first = readIpc(file, { isFirst: true });
  const schema = (await first.next()).value as Schema;
  await first.return(undefined);
  let columns: string[], storedTypes: TableFile['storedTypes'];
  try {
    [columns, storedTypes] = [schema.fields.map(({ name }) => name ?? ''), storedTypesOf(schema)];
  } catch (cause) {
    throw damaged(file, cause);
  }
  checkHeader(file.label, columns, request);
  return {
    file,
    columns,
    storedTypes,
    notes: [],
    inPlace: 'it is an Arrow file',
    async *batches(names) {
      const [batcher, checker, wanted] = [arrowBatcher(), new BufferChecker(), new Set(names)];
      try {
        for await (const batch of readIpc(file)) {
          if (batch instanceof Schema) continue;
          for (const [i, data] of batch.data.children.entries()) if (wanted.has(columns[i]!)) checker.check(data);
          yield* batcher(batch, names);
        }
      } catch (cause) {
        throw damaged(file, cause);
      }
    },
  };
}
