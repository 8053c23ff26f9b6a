import { distance } from 'fastest-levenshtein';

const MOST_LISTED = 12;

/** A sentence to append to an error about an unknown name: the nearest known one, else a short list. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  let best: string | undefined;
  let least = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of names) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least && edits < name.length) [best, least] = [candidate, edits];
  }
  if (best !== undefined) return ` Did you mean ${JSON.stringify(best)}?`;
  return names.length > 0 && names.length <= MOST_LISTED ? ` Choose from: ${names.join(', ')}.` : '';
}
