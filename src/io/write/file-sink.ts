import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { FugatoError } from '../../core/errors.js';
import { Destination } from './destination.js';
import { fileOutput, outputFormat, type FileOutput } from './files.js';
import type { Sink } from '../../core/sink.js';
import { OutputExistsError, type IfExists } from './target.js';

export async function refuseFile(label: string, ifExists: IfExists): Promise<void> {
  if (ifExists === 'append')
    throw new FugatoError(
      'INVALID_OPTION',
      `Rows cannot be appended to the file ${label}, but only to a table or a URL of a Spark cluster.`,
    );
  if (ifExists === 'error' && (await stat(label).catch(() => undefined)))
    throw new OutputExistsError(
      `${label} exists. Write to another path`,
      "{ ifExists: 'replace' } or --if-exists replace",
    );
}

export async function fileSink(label: string, ifExists: IfExists, signal?: AbortSignal): Promise<Sink> {
  await refuseFile(label, ifExists);
  const destination = await Destination.open(label);
  let opened: FileOutput | undefined;
  return {
    label,
    async open(columns, shape) {
      const output = (opened = await fileOutput(destination, columns, shape, signal));
      return {
        add: (selection) => output.add(selection),
        finish: () => output.finish().then(() => destination.seal()),
      };
    },
    async copyParquet(path) {
      if (outputFormat(label) !== 'parquet') return false;
      for await (const bytes of createReadStream(path, { highWaterMark: 1 << 20 })) {
        signal?.throwIfAborted();
        await destination.write(bytes as Buffer);
      }
      await destination.seal();
      return true;
    },
    publish: () => destination.publish().then(() => undefined),
    discard() {
      opened?.close?.();
      return destination.discard();
    },
  };
}
