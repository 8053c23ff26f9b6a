import { limitError } from '../../core/limits.js';
import { ExactValue } from '../../core/values/given.js';
import type { SourceFile } from '../files/source-file.js';
import type { OpenRequest } from '../request.js';
import type { Archive } from './archive.js';
import { numberCell, UNCALCULATED, type SheetCell } from './cells.js';
import { TextCollector, type SheetEntry, type Workbook } from './workbook.js';

export interface SheetRow {
  /** From 0. */
  readonly number: number;
  /** Empty cells are holes, and the last is never one. */
  readonly cells: readonly (SheetCell | undefined)[];
}

/** The column of a reference such as `AB12`, from 0. */
function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; i < 8 && reference.charCodeAt(i) >= 65; i++) column = column * 26 + (reference.charCodeAt(i) & 31);
  return column - 1;
}

function cellOf(
  text: string,
  { t: type = 'n', s: style = '0' }: Readonly<Record<string, string>>,
  hasFormula: boolean,
  workbook: Workbook,
): SheetCell {
  if (text === '') return hasFormula && type !== 'str' ? UNCALCULATED : null;
  switch (type) {
    case 'n':
      return numberCell(text, workbook.styles[Number(style)], workbook.from1904);
    case 's': {
      const shared = workbook.strings[Number(text)];
      if (shared === undefined) throw new Error('a cell names a string that the workbook does not have');
      return shared || null;
    }
    case 'b':
      return text === '1' || text === 'true';
    case 'd':
      return new ExactValue('timestamp', text.replace(/T00:00:00(?:\.0+)?Z?$|Z$/, ''));
    default:
      return text;
  }
}

/** The rows that hold something, a few at a time, with the share of the sheet that has been read. */
export async function* readSheet(
  archive: Archive,
  workbook: Workbook,
  sheet: SheetEntry,
  file: SourceFile,
  request: OpenRequest,
): AsyncGenerator<[SheetRow[], number]> {
  const collector = new TextCollector(file, request);
  const rows: SheetRow[] = [];
  let cells: SheetCell[] = [];
  let cell: Readonly<Record<string, string>> = {};
  let [number, column, hasFormula] = [-1, -1, false];
  const pieces = archive.parse(sheet.part, {
    open(name, attributes) {
      if (name === 'row') [number, column] = [attributes.r === undefined ? number + 1 : Number(attributes.r) - 1, -1];
      else if (name === 'c')
        [cell, hasFormula, column] = [
          attributes,
          false,
          attributes.r === undefined ? column + 1 : columnOf(attributes.r),
        ];
      else if (name === 'f') hasFormula = true;
      collector.open(name);
    },
    text: (text) => collector.text(text),
    close(name) {
      collector.close(name);
      const value = name === 'c' ? cellOf(collector.take(), cell, hasFormula, workbook) : null;
      if (value !== null && column >= request.limits.columns)
        throw limitError('columns', request.limits, `${file.label} has too many columns`);
      if (value !== null) cells[column] = value;
      if (name !== 'row' || cells.length === 0) return;
      rows.push({ number, cells });
      cells = [];
    },
  });
  for await (const progress of pieces) if (rows.length > 0) yield [rows.splice(0), progress];
}
