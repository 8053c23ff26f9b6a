import type { ReadOptions } from '../../core/read-options.js';

const plain = (text: string): string => text.trim().toLowerCase();

/** Tells the rows that `skipLabels` names, and notes each label that it meets. Undefined if there are no labels. */
export function labelledRows(
  { skipLabels = [] }: ReadOptions,
  notes: string[],
): ((cells: readonly string[]) => boolean) | undefined {
  if (skipLabels.length === 0) return undefined;
  const noteOf = new Map(
    skipLabels.map((label) => [plain(label), `skipped the rows labelled ${JSON.stringify(label)}`]),
  );
  return (cells) => {
    const note = noteOf.get(plain(cells.find((cell) => cell.trim() !== '') ?? ''));
    if (note !== undefined && !notes.includes(note)) notes.push(note);
    return note !== undefined;
  };
}
