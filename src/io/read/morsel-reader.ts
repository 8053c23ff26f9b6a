// Reads morsels on one thread. A morsel may begin inside quotes, which only the one before it can tell. So its rows are
// split on the guess that it does not, and split again if that proves wrong. No row leaves before that is known.
import { closeSync, openSync, readSync } from 'node:fs';
import { changedMeanwhile, type Batch } from '../../core/frame.js';
import type { Limits } from '../../core/limits.js';
import { readError } from '../../sources/files/source-file.js';
import { CsvScanner } from './csv/scanner.js';
import { JsonScanner } from './json/scanner.js';
import { MorselQueue } from './morsel-queue.js';
import { morselsOf, pathColumnFiller, type Morsel, type MorselFile } from './morsels.js';
import type { RowScanner } from './row-scanner.js';
import { checkUtf8Window } from './utf8.js';

const LF = 0x0a;
/** Read past a morsel's end, for its last row. */
const OVERLAP = 1 << 14;

/** One open file, and the window on it that the scanner holds. */
class FileWindow {
  private from = 0;
  private to = 0;
  private readonly descriptor: number;
  readonly scanner: RowScanner;
  readonly fill: (batch: Batch) => Batch;

  constructor(
    readonly text: MorselFile,
    columns: readonly string[],
    limits: Limits,
  ) {
    const { file, layout, spellings, pathCells } = text;
    const { label } = file;
    this.descriptor = this.guarded(() => openSync(file.path, 'r'));
    this.fill = pathColumnFiller(columns, pathCells);
    this.scanner = layout
      ? new CsvScanner({ label, layout, columns, spellings, limits })
      : new JsonScanner({ label, arrangement: 'lines', columns, limits, batchRows: Infinity });
  }

  /** Where the next row starts in the file. */
  get position(): number {
    return this.from + this.scanner.position;
  }

  get reachesEnd(): boolean {
    return this.to === this.text.file.size;
  }

  load(from: number, to: number): Uint8Array {
    const { file, isPresumedUtf8 } = this.text;
    [this.from, this.to] = [from, Math.min(to, file.size)];
    const room = this.scanner.reserve(this.to - from);
    for (let done = 0, read = 0; done < room.length; done += read) {
      read = this.guarded(() => readSync(this.descriptor, room, done, room.length - done, from + done));
      if (read === 0) throw changedMeanwhile(file.label);
    }
    if (isPresumedUtf8) checkUtf8Window(room, this.reachesEnd);
    this.scanner.feed(this.reachesEnd);
    return room;
  }

  /** Makes room for a row that did not end in the window. */
  widen(): void {
    const unfinished = this.to - this.position;
    this.scanner.checkUnfinished(unfinished);
    this.load(this.position, this.to + Math.max(unfinished, OVERLAP));
  }

  take(end: number): Batch {
    return this.scanner.take(end - this.from);
  }

  close(): void {
    closeSync(this.descriptor);
    this.scanner.release();
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      throw readError(this.text.file.label, cause);
    }
  }
}

export class MorselReader {
  readonly morsels: readonly Morsel[];
  /** The files in which it skipped empty rows. */
  readonly withEmptyRows = new Set<number>();
  private window?: FileWindow;

  constructor(
    private readonly files: readonly MorselFile[],
    private readonly columns: readonly string[],
    private readonly limits: Limits,
    private readonly queue: MorselQueue,
  ) {
    this.morsels = morselsOf(files);
  }

  /** Each batch knows its first row, and is good until the next is asked for. */
  async *read(index: number): AsyncGenerator<Batch> {
    const { file, start, end } = this.morsels[index]!;
    const text = this.files[file]!;
    const isFirst = start === text.dataStart;
    const guess = this.guess(text, isFirst ? start : start - 1, end, isFirst);
    const [told, rowsBefore] = await this.queue.startOf(index);
    const from = isFirst ? start : told;
    const isRight = guess?.from === from;
    // A scanner that was misled may have taken quoted lines for empty rows.
    if (guess !== undefined && !isRight) this.close();
    if (from >= end) return this.queue.settle(from, rowsBefore);
    const window = this.open(text);
    if (!isRight) window.load(from, end + OVERLAP);
    let firstRow = rowsBefore;
    for (let batch = isRight ? guess.batch : window.take(end); ; batch = window.take(end)) {
      const isDone = window.position >= end || (batch.length === 0 && window.reachesEnd);
      if (isDone) this.queue.settle(window.position, firstRow + batch.length);
      if (window.scanner.hasSkippedEmptyRows) this.withEmptyRows.add(file);
      if (batch.length > 0) yield { ...window.fill(batch), firstRow };
      else if (!isDone) window.widen();
      if (isDone) return;
      firstRow += batch.length;
    }
  }

  close(): void {
    this.window?.close();
    this.window = undefined;
  }

  private open(text: MorselFile): FileWindow {
    if (this.window?.text !== text) this.close();
    return (this.window ??= new FileWindow(text, this.columns, this.limits));
  }

  /** The first batch, if rows start after the first line feed. An error is left for the time when it is known to be one. */
  private guess(
    text: MorselFile,
    start: number,
    end: number,
    startsRow: boolean,
  ): { from: number; batch: Batch } | undefined {
    try {
      const window = this.open(text);
      const bytes = window.load(start, end + OVERLAP);
      if (!startsRow && (window.scanner.position = bytes.indexOf(LF) + 1) === 0) return undefined;
      const from = window.position;
      const batch = from < end ? window.take(end) : undefined;
      return batch && { from, batch };
    } catch {
      this.close();
      return undefined;
    }
  }
}

/** The files' batches, in order. Each is good until the next is asked for. */
export async function* readInOrder(
  files: readonly MorselFile[],
  columns: readonly string[],
  limits: Limits,
  noteEmptyRows: (file: number) => void,
): AsyncGenerator<Batch> {
  const reader = new MorselReader(files, columns, limits, new MorselQueue());
  try {
    for (const index of reader.morsels.keys())
      for await (const batch of reader.read(index)) yield { ...batch, progress: (index + 1) / reader.morsels.length };
  } finally {
    reader.withEmptyRows.forEach(noteEmptyRows);
    reader.close();
  }
}
