import { BATCH_ROWS, type Batch } from '../../../core/frame.js';
import { limitError, type Limits } from '../../../core/limits.js';
import type { Json } from '../../../core/values/value.js';
import { missingVector, type Spelling, type Vector } from '../../../core/vector.js';
import { HEAD_BYTES, takeHead, type SourceFile } from '../../../sources/files/source-file.js';
import { inPieces } from '../../../sources/files/pieces.js';
import { EMPTY_ROWS, type InPlace, type TableFile } from '../../../sources/files/table-file.js';
import type { OpenRequest } from '../../../sources/request.js';
import { encodingOf, readText, UTF8 } from '../../../sources/text/encoding.js';
import { labelledRows } from '../../../sources/text/labelled-rows.js';
import { guessLayout, type Layout } from './layout.js';
import { Splitter } from './splitter.js';

/** Makes batches of the rows that a splitter finds. */
class Batcher {
  emptyRows = 0;
  private readonly positions: number[];
  private readonly unnamed: number[];

  constructor(
    private readonly label: string,
    private readonly layout: Layout,
    private readonly columns: readonly string[],
    private readonly spellings: ReadonlyMap<string, Spelling>,
    private readonly limits: Limits,
    private readonly isLabelled?: (cells: readonly string[]) => boolean,
  ) {
    const positions = new Map(layout.header.map((name, i) => [name, i]));
    this.positions = columns.map((name) => positions.get(name) ?? -1);
    this.unnamed = layout.header.flatMap((name, i) => (name === null ? [i] : []));
  }

  /** A batch of the next rows, which is empty if the splitter has no whole row left. */
  take(splitter: Splitter): Batch {
    if (!splitter.next()) return { length: 0, vectors: [] };
    const { positions } = this;
    const capacity = Math.min(
      BATCH_ROWS,
      Math.ceil((splitter.bytes.length - splitter.position + 1) / Math.max(this.layout.header.length, 2)) + 1,
    );
    const ranges = new Int32Array(2 * capacity * positions.length);
    const malformed = new Map<number, Json>();
    const longest = Math.min(this.limits.cellBytes, this.limits.lineBytes);
    let length = 0;
    for (let more = true; more; more = length < capacity && splitter.next()) {
      if (splitter.rowEnd - splitter.rowStart > longest) this.checkSize(splitter);
      if (splitter.isEmpty()) {
        this.emptyRows++;
        continue;
      }
      if (this.isLabelled !== undefined && !splitter.broken && this.isLabelled(splitter.cellTexts())) continue;
      if (this.isWellFormed(splitter)) {
        splitter.unescape();
        for (let column = 0, at = length; column < positions.length; column++, at += 2 * capacity) {
          const position = positions[column]!;
          if (position < 0) continue;
          ranges[at] = splitter.starts[position]!;
          ranges[at + capacity] = splitter.ends[position]!;
        }
      } else malformed.set(length, splitter.rowText());
      length++;
    }
    const vectors = this.columns.map((name, column): Vector => {
      if (positions[column]! < 0) return missingVector(length);
      const [starts, ends] = [0, 1].map((half) =>
        ranges.subarray((2 * column + half) * capacity).subarray(0, length),
      ) as [Int32Array, Int32Array];
      return { form: 'utf8', bytes: splitter.bytes, starts, ends, spelling: this.spellings.get(name) ?? {} };
    });
    return { length, vectors, malformed: malformed.size > 0 ? malformed : undefined };
  }

  /** Cells past the header's are let through if they are empty, as a separator at the end of a row leaves them. */
  private isWellFormed({ count, starts, ends, broken }: Splitter): boolean {
    const width = this.layout.header.length;
    if (broken || count < width || count > starts.length) return false;
    for (let i = width; i < count; i++) if (starts[i] !== ends[i]) return false;
    return this.unnamed.length === 0 || this.unnamed.every((i) => starts[i] === ends[i]);
  }

  private checkSize({ rowStart, rowEnd, starts, ends, count }: Splitter): void {
    const { limits, label } = this;
    if (rowEnd - rowStart > limits.lineBytes) throw lineError(label, limits);
    const cell = ends.subarray(0, count).findIndex((end, i) => end - starts[i]! > limits.cellBytes);
    if (cell < 0) return;
    throw limitError(
      'cellBytes',
      limits,
      `${label} has a cell of ${ends[cell]! - starts[cell]!} bytes in the column "${this.layout.header[cell] ?? cell + 1}"`,
    );
  }
}

function lineError(label: string, limits: Limits): Error {
  return limitError('lineBytes', limits, `${label} has a row of too many bytes (or a quote that is never closed)`);
}

function inPlaceOf(file: SourceFile, encoding: string, layout: Layout, head: Buffer): InPlace | string {
  const { header, delimiter } = layout;
  if (encoding !== UTF8) return `it is in ${encoding}`;
  if (layout.headerStart > 0) return 'it has lines above the header';
  if (header.length < 2) return 'it has just one column';
  const odd =
    layout.padded ||
    header.includes(null) ||
    delimiter === ' ' ||
    /\r(?!\n)|^"[^"]*\n/.test(head.toString('latin1', 0, layout.dataStart + 1));
  return odd
    ? 'its rows are not laid out in the plain way'
    : { kind: 'csv', gzip: file.gzip, delimiter, header: header as string[] };
}

export async function openDelimited(file: SourceFile, request: OpenRequest): Promise<TableFile> {
  const { limits } = request;
  const notes: string[] = [];
  const encoding = await encodingOf(file, request, notes);
  let layout: Layout | undefined;
  let head: Buffer = Buffer.alloc(0);
  for (let size = HEAD_BYTES; layout === undefined; size *= 8) {
    if (head.length > limits.lineBytes) throw lineError(file.label, limits);
    const taken = await takeHead(readText(file, encoding, HEAD_BYTES), Math.min(size, limits.lineBytes + 1));
    layout = guessLayout(file, (head = taken.bytes), taken.whole, request, notes);
  }
  const settled = layout;
  const isLabelled = labelledRows(request.read, notes);
  const names = settled.header.filter((name) => name !== null);
  return {
    file,
    columns: names,
    storedTypes: new Map(names.map((name) => [name, 'VARCHAR'])),
    notes,
    inPlace: isLabelled ? 'it may have rows to skip' : inPlaceOf(file, encoding, settled, head),
    text: { leansToComma: settled.delimiter === ';' },
    batches(columns, spellings, chunkBytes) {
      const splitter = new Splitter(settled.delimiter.charCodeAt(0), settled.padded, limits.columns);
      const batcher = new Batcher(file.label, settled, columns, spellings, limits, isLabelled);
      let above = settled.dataStart;
      const tooLong = (bytes: number): Error | undefined =>
        bytes > limits.lineBytes + 2 ? lineError(file.label, limits) : undefined;
      return inPieces(readText(file, encoding, chunkBytes), tooLong, function* ({ bytes, progress }, last) {
        splitter.feed(bytes, last);
        splitter.position = Math.min(above, bytes.length);
        above -= splitter.position;
        for (let batch = batcher.take(splitter); batch.length > 0; batch = batcher.take(splitter))
          yield { ...batch, progress };
        if (batcher.emptyRows > 0 && !notes.includes(EMPTY_ROWS)) notes.push(EMPTY_ROWS);
        return splitter.position;
      });
    },
  };
}
