import { limitError } from '../../core/limits.js';
import { isRecord } from '../../core/values/given.js';
import { parseJson } from '../../core/values/json-text.js';
import type { Json } from '../../core/values/value.js';
import { inPieces } from '../files/pieces.js';
import { HEAD_BYTES, takeHead, type SourceFile } from '../files/source-file.js';
import type { TableFile } from '../files/table-file.js';
import { optionHint, unreadable, type OpenRequest } from '../request.js';
import { ColumnSearch, rowBatch } from '../rows.js';
import { encodingOf, readText, UTF8 } from '../text/encoding.js';
import { CLOSE_LIST, extentAt, OPEN_LIST, OPEN_OBJECT, skipSpace } from './values.js';

/** `lines`: a row on each line. `list`: one array of rows. `values`: objects one after another, over several lines. */
type Arrangement = 'lines' | 'list' | 'values';

interface Parsed {
  readonly rows: unknown[];
  readonly malformed: Map<number, Json>;
  readonly progress: number;
}

const BATCH_ROWS = 4096;

function readRows(
  file: SourceFile,
  encoding: string,
  arrangement: Arrangement,
  { limits }: OpenRequest,
  chunkBytes?: number,
): AsyncIterable<Parsed> {
  const tooLong = (bytes: number): Error | undefined =>
    bytes > limits.lineBytes ? limitError('lineBytes', limits, `${file.label} has a row of too many bytes`) : undefined;
  let place: 'before' | 'inside' | 'after' = arrangement === 'list' ? 'before' : 'inside';
  return inPieces(readText(file, encoding, chunkBytes), tooLong, function* ({ bytes, progress }, last) {
    let parsed: Parsed = { rows: [], malformed: new Map(), progress };
    let at = 0;
    while ((at = skipSpace(bytes, at, arrangement !== 'lines')) < bytes.length) {
      if (place === 'after') throw unreadable(`${file.label} goes on after its list of rows has ended.`);
      if (place === 'before' || (arrangement === 'list' && bytes[at] === CLOSE_LIST)) {
        place = bytes[at++] === OPEN_LIST ? 'inside' : 'after';
        continue;
      }
      const { end, depth } = extentAt(bytes, at, arrangement === 'lines');
      if (depth > limits.depth) throw limitError('depth', limits, `${file.label} has a row that is nested too deeply`);
      if (end === bytes.length && !last) break;
      const error = tooLong(end - at);
      if (error !== undefined) throw error;
      const text = bytes.toString('utf8', at, end);
      const row = parseRow(text);
      if (row === undefined) parsed.malformed.set(parsed.rows.length, text.trimEnd());
      at = end;
      if (parsed.rows.push(row) < BATCH_ROWS) continue;
      yield parsed;
      parsed = { rows: [], malformed: new Map(), progress };
    }
    if (last && arrangement === 'list' && place !== 'after')
      throw unreadable(`${file.label} is cut off: its list of rows never ends.`);
    if (parsed.rows.length > 0) yield parsed;
    return at;
  });
}

function parseRow(text: string): Record<string, unknown> | undefined {
  try {
    const row = parseJson(text);
    return isRecord(row) ? row : undefined;
  } catch {
    return undefined;
  }
}

function arrangementOf(
  file: SourceFile,
  head: Buffer,
  whole: boolean,
  named: 'json' | 'jsonl',
  { fields }: OpenRequest,
): Arrangement {
  const start = skipSpace(head, 0);
  if (start === head.length && whole) throw unreadable(`${file.label} is empty.`);
  const [line, value] = [extentAt(head, start, true), extentAt(head, start, false)];
  const alone = skipSpace(head, value.end) === head.length;
  if (head[start] === OPEN_LIST)
    return named === 'json' || (alone && /^\[\s*[{\]]/.test(head.toString('latin1', start, start + 200)))
      ? 'list'
      : 'lines';
  const first = parseRow(head.toString('utf8', start, value.end));
  const holdsTable = first && Object.values(first).some((part) => typeof part === 'object' && part !== null);
  const isRow = fields.some(
    ({ name, type }) =>
      first &&
      Object.hasOwn(first, name) &&
      (typeof first[name] !== 'object' || ['list', 'struct', 'any'].includes(type.kind) || first[name] === null),
  );
  if (named === 'json' && (alone ? first === undefined || (holdsTable && !isRow) : head[start] !== OPEN_OBJECT)) {
    const what =
      first === undefined && whole ? 'is not valid JSON, or is cut off' : 'holds one object, and not a list of rows';
    throw unreadable(`${file.label} ${what}. It should be an array of objects, or an object on each line.`);
  }
  if (!/^[ \t]*[{[]/m.test(head.toString('latin1', start)))
    throw unreadable(
      `${file.label} should be JSON Lines, and no line of it starts as JSON. Rename it, or set ${optionHint('format', 'csv')}.`,
    );
  return first !== undefined && line.end < value.end ? 'values' : 'lines';
}

/** The start of the file. If an object comes first, that is enough to tell whether anything follows it. */
async function headOf(file: SourceFile, encoding: string, { limits }: OpenRequest): ReturnType<typeof takeHead> {
  for (let size = HEAD_BYTES; ; size *= 4) {
    const head = await takeHead(readText(file, encoding, HEAD_BYTES), size);
    const { bytes, whole } = head;
    const start = skipSpace(bytes, 0);
    if (whole || size >= limits.lineBytes || bytes[start] !== OPEN_OBJECT) return head;
    if (skipSpace(bytes, extentAt(bytes, start, false).end) < bytes.length) return head;
  }
}

async function open(file: SourceFile, request: OpenRequest, named: 'json' | 'jsonl'): Promise<TableFile> {
  const notes: string[] = [];
  const encoding = await encodingOf(file, request, notes);
  const { bytes: head, whole } = await headOf(file, encoding, request);
  const arrangement = arrangementOf(file, head, whole, named, request);
  const search = new ColumnSearch(request);
  for await (const { rows } of readRows(file, encoding, arrangement, request, 1 << 16)) {
    request.signal?.throwIfAborted();
    for (const row of rows) search.see(row);
    if (search.isDone) break;
  }
  return {
    file,
    columns: search.columns,
    notes,
    inPlace:
      arrangement !== 'lines'
        ? 'it does not have a row on each line'
        : encoding !== UTF8
          ? `it is in ${encoding}`
          : { kind: 'jsonl', gzip: file.gzip },
    async *batches(columns) {
      for await (const { rows, malformed, progress } of readRows(file, encoding, arrangement, request)) {
        yield { ...rowBatch(rows, columns, malformed), progress };
      }
    },
  };
}

export const openJson = (file: SourceFile, request: OpenRequest): Promise<TableFile> => open(file, request, 'json');
export const openJsonLines = (file: SourceFile, request: OpenRequest): Promise<TableFile> =>
  open(file, request, 'jsonl');
