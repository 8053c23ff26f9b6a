// A morsel is the rows that start in one range of a text file's bytes. Threads read different morsels at once.
import type { Batch, Frame } from '../../core/frame.js';
import type { Spelling, Vector } from '../../core/vector.js';
import type { SourceFile } from '../../sources/files/source-file.js';
import type { Layout } from './csv/layout.js';

/** A file of plain UTF-8, which can be read from any position. It is plain data. */
export interface SeekableText {
  readonly file: SourceFile;
  /** Absent for JSON Lines. */
  readonly layout?: Layout;
  /** Where its first row starts. */
  readonly dataStart: number;
  readonly morselBytes: number;
  /** Whether just its start is known to be UTF-8, so that whoever reads the rest must check it. */
  readonly isPresumedUtf8: boolean;
}

export interface MorselFile extends SeekableText {
  readonly spellings: ReadonlyMap<string, Spelling>;
  /** The cells of the columns that its path gives. */
  readonly pathCells: ReadonlyMap<string, string | null>;
}

/** A frame whose files can all be read in morsels. */
export interface MorselSource {
  readonly files: readonly MorselFile[];
  /** All its batches in order, each of which is good until the next is asked for. */
  borrowBatches(columns: readonly string[]): AsyncIterable<Batch>;
  noteEmptyRows(file: number): void;
  /** Threads open a file by its path, and must all have found the same one. */
  checkUnchanged(): Promise<void>;
}

export interface Morsel {
  readonly file: number;
  readonly start: number;
  readonly end: number;
}

const [SMALLEST_MORSEL, LARGEST_MORSEL] = [1 << 20, 8 << 20];
/** The kernels work on blocks of about half as many. */
const MORSEL_ROWS = 8192;

/** Small enough to stay in the processor's cache, unless rows are so long that it would then have few. */
export function morselBytesFor(rowBytes: number): number {
  return Math.ceil(Math.min(LARGEST_MORSEL, Math.max(SMALLEST_MORSEL, rowBytes * MORSEL_ROWS)));
}

export function morselsOf(files: readonly SeekableText[]): Morsel[] {
  return files.flatMap(({ file: { size }, dataStart, morselBytes }, file) =>
    Array.from({ length: Math.ceil((size - dataStart) / morselBytes) }, (_, nth) => {
      const start = dataStart + nth * morselBytes;
      return { file, start, end: Math.min(size, start + morselBytes) };
    }),
  );
}

/** By the function that reads the batches, since a frame that is made from another may replace it. */
const sources = new WeakMap<object, MorselSource>();

/* eslint-disable @typescript-eslint/unbound-method -- it is only a key */
export function withMorsels(frame: Frame, source: MorselSource | undefined): Frame {
  if (source !== undefined) sources.set(frame.batches, source);
  return frame;
}

export const morselSourceOf = (frame: Frame): MorselSource | undefined => sources.get(frame.batches);
/* eslint-enable @typescript-eslint/unbound-method */

/** Gives the function that fills in a file's batches with the columns that its path gives. */
export function pathColumnFiller(names: readonly string[], cells: MorselFile['pathCells']): (batch: Batch) => Batch {
  if (cells.size === 0) return (batch) => batch;
  const dictionaries = names.map((name): Vector | undefined =>
    cells.has(name) ? { form: 'values', values: [cells.get(name)], spelling: {} } : undefined,
  );
  return (batch) => ({
    ...batch,
    vectors: batch.vectors.map((vector, i): Vector => {
      const entries = dictionaries[i];
      return entries ? { form: 'dictionary', codes: new Uint8Array(batch.length), entries, size: 1 } : vector;
    }),
  });
}
