// Outputs that are files. The format goes by the path's ending.
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { FugatoError } from '../../core/errors.js';
import { writeJson } from '../../core/values/json-text.js';
import { formatByName } from '../../sources/files/format.js';
import type { Output } from './collectors.js';
import { CsvEncoder, delimiterOf } from './csv/encoder.js';
import type { Destination } from './destination.js';
import type { Shape } from './piece.js';
import { buildRows } from './rows.js';
import type { OutputColumn } from './selection.js';

export interface FileOutput extends Output<Promise<void>> {
  /** Frees what it holds, whether or not it has finished. */
  close?(): void;
}

export function outputFormat(path: string): 'csv' | 'jsonl' | 'parquet' {
  const format = formatByName(path);
  if (format === 'csv' || format === 'jsonl' || (format === 'parquet' && !/\.gz$/i.test(path))) return format;
  throw new FugatoError(
    'INVALID_OPTION',
    `The format of ${path} cannot be written. End its name in .parquet, .csv, .tsv or .jsonl; the last three also take .gz.`,
  );
}

export async function fileOutput(
  destination: Destination,
  columns: readonly OutputColumn[],
  shape: Shape,
  signal?: AbortSignal,
): Promise<FileOutput> {
  const { label } = destination;
  const format = outputFormat(label);
  if (format === 'parquet') return (await import('./parquet/encoder.js')).parquetOutput(destination, columns, shape, signal);
  // A gzip file may be any number of members, one after another.
  const write = async (bytes: Uint8Array): Promise<void> =>
    destination.write(/\.gz$/i.test(label) ? await promisify(gzip)(bytes) : bytes);
  if (format === 'jsonl') {
    return {
      add: (selection) =>
        write(
          Buffer.from(
            buildRows(columns, selection, 'exact')
              .map((row) => `${writeJson(row)}\n`)
              .join(''),
          ),
        ),
      finish: () => write(new Uint8Array(0)),
    };
  }
  const encoder = new CsvEncoder(columns, delimiterOf(label));
  await write(encoder.header());
  return { add: (selection) => write(encoder.rows(selection)), finish: () => Promise.resolve() };
}
