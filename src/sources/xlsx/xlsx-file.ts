import type { Batch } from '../../core/frame.js';
import { suggest } from '../../core/suggest.js';
import type { Json } from '../../core/values/value.js';
import type { Spelling } from '../../core/vector.js';
import type { SourceFile } from '../files/source-file.js';
import { EMPTY_ROWS, type TableFile } from '../files/table-file.js';
import { nameColumns } from '../header.js';
import { optionHint, unreadable, type OpenRequest } from '../request.js';
import { findHeader } from '../text/header-row.js';
import { labelledRows } from '../text/labelled-rows.js';
import { Archive } from './archive.js';
import { cellAs, cellText, UNCALCULATED } from './cells.js';
import { RowPlaces } from './row-places.js';
import { readSheet, type SheetRow } from './sheet.js';
import { readWorkbook, type SheetEntry, type Workbook } from './workbook.js';

const SAMPLED_ROWS = 200;
const COVER_CELLS = 30;
const BATCH_CELLS = 1 << 16;

interface SheetTable {
  readonly sheet: SheetEntry;
  readonly headerRow: number;
  readonly matches: number;
  /** How many cells are filled in the rows that were looked at. */
  readonly filled: number;
  /** Deferred, since only the sheets that are read may be refused for their header. */
  name(notes: string[]): (string | null)[];
}

const quoted = (sheets: readonly { readonly sheet: SheetEntry }[]): string =>
  sheets.map(({ sheet }) => `"${sheet.name}"`).join(', ');

const textsOf = ({ cells }: SheetRow): string[] => Array.from(cells, (cell) => cellText(cell ?? null));

async function lookAt(
  archive: Archive,
  workbook: Workbook,
  sheet: SheetEntry,
  file: SourceFile,
  request: OpenRequest,
): Promise<SheetTable | undefined> {
  const { skipRows } = request.read;
  const sample: SheetRow[] = [];
  for await (const [rows] of readSheet(archive, workbook, sheet, file, request)) {
    if (sample.push(...rows.filter(({ number }) => number >= (skipRows ?? 0))) >= SAMPLED_ROWS) break;
  }
  const texts = sample.slice(0, SAMPLED_ROWS).map(textsOf);
  const { row, matches } = findHeader(texts, skipRows === undefined ? request : { ...request, read: { skipRows: 0 } });
  if (row < 0) return undefined;
  const headerRow = sample[row]!.number;
  const name = (notes: string[]): (string | null)[] => {
    const cells = Array.from(
      { length: Math.max(...texts.slice(row).map(({ length }) => length)) },
      (_, i) => texts[row]![i] ?? '',
    );
    if (headerRow > 0 && skipRows === undefined)
      notes.push(`skipped ${headerRow} row${headerRow === 1 ? '' : 's'} above the header`);
    return nameColumns(
      file.label,
      cells,
      (position) => texts.slice(row + 1).some((own) => own[position]),
      request,
      notes,
    );
  };
  return { sheet, headerRow, matches, filled: texts.flat().filter(Boolean).length, name };
}

function namedSheet({ sheets }: Workbook, wanted: string | number, { label }: SourceFile): SheetEntry {
  const names = sheets.map(({ name }) => name);
  const byName =
    typeof wanted === 'string' ? sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) : undefined;
  const found = byName ?? sheets[Number(wanted) - 1];
  if (found === undefined)
    throw unreadable(
      `${label} has no sheet ${JSON.stringify(wanted)}.${suggest(String(wanted), names) || ` It has ${names.length}.`}`,
    );
  return found;
}

/** With no sheet named, every visible sheet that fits the schema best is read, so that none goes unchecked in silence. */
async function chooseSheets(
  archive: Archive,
  workbook: Workbook,
  file: SourceFile,
  request: OpenRequest,
  notes: string[],
): Promise<SheetTable[]> {
  const { sheet: wanted, guess } = request.read;
  const visible = workbook.sheets.filter(({ hidden }) => !hidden);
  const candidates =
    wanted !== undefined ? [namedSheet(workbook, wanted, file)] : guess === false ? visible.slice(0, 1) : visible;
  const tables: SheetTable[] = [];
  for (const sheet of candidates)
    tables.push(...[(await lookAt(archive, workbook, sheet, file, request)) ?? []].flat());
  if (tables.length === 0)
    throw unreadable(
      wanted === undefined
        ? `${file.label} is empty.`
        : `The sheet "${candidates[0]!.name}" of ${file.label} is empty.`,
    );
  const most = Math.max(...tables.map(({ matches }) => matches));
  // With no names to go by, a cover sheet is passed over: it has few cells, and far fewer than another.
  const enough = Math.min(COVER_CELLS, Math.max(...tables.map(({ filled }) => filled)) / 10);
  const chosen =
    most === 0 ? [tables.find(({ filled }) => filled >= enough)!] : tables.filter(({ matches }) => matches === most);
  const others = tables.filter((table) => !chosen.includes(table));
  if (tables.length > 1) {
    const read =
      chosen.length === 1 ? `read the sheet ${quoted(chosen)}` : `read the sheets ${quoted(chosen)} as one table`;
    notes.push(
      `${read}${others.length > 0 ? `, and not ${quoted(others)}` : ''}; to choose, set ${optionHint('sheet', 'NAME')}`,
    );
  }
  return chosen;
}

function batchOf(
  rows: readonly SheetRow[],
  header: readonly (string | null)[],
  columns: readonly string[],
  spellings: ReadonlyMap<string, Spelling>,
  place: string,
  { fields }: OpenRequest,
): Batch {
  const malformed = new Map<number, Json>();
  rows.forEach((row, i) => {
    if (row.cells.some((_, position) => (header[position] ?? null) === null)) malformed.set(i, textsOf(row));
  });
  const [types, positions] = [
    new Map(fields.map(({ name, type }) => [name, type])),
    new Map(header.map((name, i) => [name, i])),
  ];
  const vectors = columns.map((name) => {
    const [position = -1, type] = [positions.get(name), types.get(name)];
    const values = rows.map(({ cells, number }) => {
      const cell = cells[position] ?? null;
      if (cell !== UNCALCULATED) return cellAs(cell, type);
      throw unreadable(
        `${place}, row ${number + 1}, column "${name}": a formula was saved with no result. Open the workbook in a spreadsheet, and save it again.`,
      );
    });
    return { form: 'values', values, spelling: spellings.get(name) ?? {} } as const;
  });
  return { length: rows.length, vectors, malformed: malformed.size > 0 ? malformed : undefined };
}

export async function openWorkbook(file: SourceFile, request: OpenRequest): Promise<TableFile> {
  const notes: string[] = [];
  const isLabelled = labelledRows(request.read, notes);
  const first = await Archive.open(file, request.limits);
  let workbook: Workbook;
  let tables: (SheetTable & { readonly header: readonly (string | null)[] })[];
  try {
    workbook = await readWorkbook(first, file, request);
    tables = (await chooseSheets(first, workbook, file, request, notes)).map((table) => ({
      ...table,
      header: table.name(notes),
    }));
  } finally {
    first.close();
  }
  return {
    file,
    columns: [...new Set(tables.flatMap(({ header }) => header.filter((name) => name !== null)))],
    notes,
    inPlace: 'it is a workbook',
    text: { leansToComma: false },
    async *batches(columns, spellings, chunkBytes) {
      const archive = await Archive.open(file, request.limits);
      const places = new RowPlaces();
      try {
        for (const [nth, { sheet, header, headerRow }] of tables.entries()) {
          const pending: SheetRow[] = [];
          let next = headerRow + 1;
          const flush = (): Batch =>
            batchOf(pending.splice(0), header, columns, spellings, `${file.label}, sheet "${sheet.name}"`, request);
          for await (const [rows, progress] of readSheet(archive, workbook, sheet, file, request)) {
            for (const row of rows) {
              if (row.number <= headerRow || row.cells.every((cell) => typeof cell === 'string' && cell.trim() === ''))
                continue;
              if (row.number > next && !notes.includes(EMPTY_ROWS)) notes.push(EMPTY_ROWS);
              next = row.number + 1;
              if (isLabelled?.(textsOf(row))) continue;
              places.add(row.number, tables.length > 1 ? sheet.name : undefined);
              pending.push(row);
            }
            if (pending.length * header.length >= (chunkBytes === undefined ? BATCH_CELLS : 4096))
              yield { ...flush(), progress: (nth + progress) / tables.length };
          }
          if (pending.length > 0) yield { ...flush(), progress: (nth + 1) / tables.length };
        }
        if (places.note !== undefined && !notes.includes(places.note)) notes.push(places.note);
      } finally {
        archive.close();
      }
    },
  };
}
