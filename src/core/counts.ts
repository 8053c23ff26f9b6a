// Counts in words. The scripts of pages use these too, so this imports nothing.

export function showCount(count: number): string {
  return count < 1000
    ? String(count)
    : `${showCount(Math.floor(count / 1000))},${String(count % 1000).padStart(3, '0')}`;
}

export function plural(count: number, noun: string): string {
  return `${showCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}
