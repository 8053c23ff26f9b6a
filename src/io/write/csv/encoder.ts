// Rows as delimited text. Cells that came as text and need no change are copied as bytes.
import { ExactValue, givenToJson, isList, isMissing, isRecord } from '../../../core/values/given.js';
import { NUMERIC, type DataType } from '../../../core/values/data-type.js';
import { writeJson } from '../../../core/values/json-text.js';
import { isValid, type VectorOf } from '../../../core/vector.js';
import { readerOf, type OutputColumn, type Selection } from '../selection.js';

const [QUOTE, LF, MINUS, DOT, COLON] = [0x22, 0x0a, 0x2d, 0x2e, 0x3a];
/** A spreadsheet runs a cell that starts with one of these, also after spaces, and in their full-width forms. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])/;
const NUMBER = /^ *[+-]?(?:[\d.,']*\d\.?(?:[eE][+-]?\d+)?|Infinity) *$/;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. A number stays one. */
export function defused(text: string): string {
  return FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
}

export function delimiterOf(path: string): string {
  return /\.(?:tsv|tab)(?:\.gz)?$/i.test(path) ? '\t' : /\.psv(?:\.gz)?$/i.test(path) ? '|' : ',';
}

function textOf(value: unknown): string | null {
  if (isMissing(value)) return null;
  if (value instanceof ExactValue) return value.text;
  if (isList(value) || isRecord(value)) return writeJson(value);
  const json = typeof value === 'bigint' ? String(value) : givenToJson(value);
  return typeof json === 'string' ? json : JSON.stringify(json);
}

type Keeps = (bytes: Uint8Array, start: number, end: number) => boolean;

function plainDigits(allowsPoint: boolean): Keeps {
  return (bytes, start, end) => {
    for (let i = bytes[start] === MINUS ? start + 1 : start; i < end; i++) {
      if ((bytes[i]! < 0x30 || bytes[i]! > 0x39) && !(allowsPoint && bytes[i] === DOT)) return false;
    }
    return true;
  };
}

/** Tells whether a valid cell already is in the plain spelling of its type. Undefined if none can be trusted to be. */
function keeperFor(type: DataType | undefined, { spelling }: VectorOf<'utf8'>): Keeps | undefined {
  if (type === undefined) return () => true;
  if (spelling?.missing?.length) return undefined;
  if (type.kind === 'string') return () => true;
  if (type.kind === 'int') return plainDigits(false);
  if (type.kind === 'float' || type.kind === 'decimal') return plainDigits(spelling?.decimalMark !== ',');
  const isoDay: Keeps = (bytes, start) =>
    bytes[start + 4] === MINUS && bytes[start + 7] === MINUS && bytes[start + 2]! >= 0x30 && bytes[start + 9]! >= 0x30;
  if (type.kind === 'date') return (bytes, start, end) => end - start === 10 && isoDay(bytes, start, end);
  if (type.kind !== 'timestamp' || type.timezone !== undefined) return undefined;
  return (bytes, start, end) =>
    end - start === 19 && isoDay(bytes, start, end) && bytes[start + 13] === COLON && bytes[start + 16] === COLON;
}

export class CsvEncoder {
  private bytes = Buffer.allocUnsafe(1 << 16);
  private used = 0;
  private readonly delimiter: number;
  /** The bytes that make a cell need quotes. Other programs split at any of the usual separators. */
  private readonly special = new Uint8Array(256);
  private readonly forPeople: boolean;

  constructor(
    private readonly columns: readonly OutputColumn[],
    delimiter: string,
  ) {
    this.delimiter = delimiter.charCodeAt(0);
    this.forPeople = columns.some(({ role }) => role === 'failures');
    for (const char of `"\r\n${delimiter}${this.forPeople ? ',;\t' : ''}`) this.special[char.charCodeAt(0)] = 1;
  }

  header(): Uint8Array {
    this.row(
      this.columns.map(
        ({ name }) =>
          () =>
            this.text(name),
      ),
      0,
    );
    return this.take();
  }

  /** The bytes are good until the next call. */
  rows(selection: Selection): Uint8Array {
    const writers = this.columns.map((column) => this.writerOf(column, selection));
    for (const index of selection.indices) this.row(writers, index);
    return this.take();
  }

  private take(): Uint8Array {
    const taken = this.bytes.subarray(0, this.used);
    this.used = 0;
    return taken;
  }

  private row(writers: readonly ((index: number) => void)[], index: number): void {
    const start = this.used;
    for (let column = 0; column < writers.length; column++) {
      writers[column]!(index);
      // An empty line would be read as no row at all.
      if (writers.length === 1 && this.used === start) this.text('');
      this.reserve(1);
      this.bytes[this.used++] = column === writers.length - 1 ? LF : this.delimiter;
    }
  }

  private writerOf(column: OutputColumn, selection: Selection): (index: number) => void {
    const { piece } = selection;
    // A workbook's numbers take the mark of the text beside them, or 1.234 would be read back as 1234.
    const kind = piece.shape.fields.get(column.name)?.type.kind;
    const given =
      column.role === 'given' && kind !== undefined && NUMERIC.includes(kind) ? piece.vector(column.name) : undefined;
    const hasCommas = given?.form === 'values' && given.spelling?.decimalMark === ',';
    let read: ((index: number) => unknown) | undefined;
    const general = (index: number): void => {
      const value = (read ??= readerOf(column, selection, 'exact'))(index);
      const text = column.role === 'failures' ? (value as string[]).join('; ') : textOf(value);
      if (text === null) return;
      this.text(hasCommas && typeof value === 'number' ? text.replace('.', ',') : text);
    };
    const vector = column.role === 'valid' ? piece.vector(column.name) : undefined;
    const keeps = vector?.form === 'utf8' ? keeperFor(piece.shape.fields.get(column.name)?.type, vector) : undefined;
    if (vector?.form !== 'utf8' || keeps === undefined) return general;
    const { bytes, starts, ends, validity } = vector;
    const hasDefault = piece.shape.fields.get(column.name)?.default !== undefined;
    return (index) => {
      const start = starts[index]!;
      const end = ends[index]!;
      if (end > start && isValid(validity, index) && keeps(bytes, start, end)) this.cell(bytes, start, end);
      else if (end > start || hasDefault || vector.spelling === undefined) general(index);
    };
  }

  private text(text: string): void {
    const bytes = Buffer.from(this.forPeople ? defused(text) : text);
    this.cell(bytes, 0, bytes.length);
  }

  /** Empty text is written as `""`, which readers that care can tell from a missing value. */
  private cell(source: Uint8Array, start: number, end: number): void {
    this.reserve(2 * (end - start) + 2);
    const { bytes, special } = this;
    let at = this.used;
    let quoted = start === end ? 1 : 0;
    for (let i = start; i < end; i++) quoted |= special[(bytes[at++] = source[i]!)]!;
    if (quoted === 1) {
      at = this.used;
      bytes[at++] = QUOTE;
      for (let i = start; i < end; i++) if ((bytes[at++] = source[i]!) === QUOTE) bytes[at++] = QUOTE;
      bytes[at++] = QUOTE;
    }
    this.used = at;
  }

  private reserve(more: number): void {
    if (this.used + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.used + more));
    this.bytes.copy(larger, 0, 0, this.used);
    this.bytes = larger;
  }
}
