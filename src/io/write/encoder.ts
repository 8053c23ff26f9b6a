// Encoders turn batches into what a file's writer takes. They touch no file, so any thread can run one.
import { FugatoError } from '../../core/errors.js';
import type { Batch } from '../../core/frame.js';
import type { EncodedBatch, EncoderOptions } from '../../core/sink.js';
import { writeJson } from '../../core/values/json-text.js';
import { formatByName } from '../../sources/files/format.js';
import { CsvEncoder } from './csv/encoder.js';
import { encodedText } from './encoded-text.js';
import { ParquetEncoder } from './parquet/encoder.js';
import { buildRows } from './rows.js';

export interface Encoder {
  encode(batch: Batch): EncodedBatch;
}

/** The format goes by the path's ending. */
export function outputFormat(path: string): EncoderOptions['format'] {
  const format = formatByName(path);
  if (format === 'csv' || format === 'jsonl' || (format === 'parquet' && !/\.gz$/i.test(path))) return format;
  throw new FugatoError(
    'INVALID_OPTION',
    `The format of ${path} cannot be written. End its name in .parquet, .csv, .tsv or .jsonl; the last three also take .gz.`,
  );
}

export function encoderFor(options: EncoderOptions): Encoder {
  const { format, columns, shape } = options;
  if (format === 'csv') return new CsvEncoder(options);
  if (format === 'parquet') return new ParquetEncoder(options);
  return {
    encode(batch) {
      const lines = buildRows(batch, columns, shape, 'exact').map((row) => `${writeJson(row)}\n`);
      return encodedText(batch, Buffer.from(lines.join('')));
    },
  };
}
