import type { Progress } from '../core/engine.js';
import { plural } from '../validators/wording.js';

const CELLS = 24;
/** A run that is over sooner than this shows nothing. */
const QUIET_MS = 300;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[2K';

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

/** Draws on standard error, if that is a terminal. */
export class ProgressBar {
  private next = performance.now() + QUIET_MS;
  private drawn = false;

  get listener(): ((progress: Progress) => void) | undefined {
    return isTerminal(process.stderr) ? (progress) => this.draw(progress) : undefined;
  }

  clear(): void {
    if (this.drawn) process.stderr.write(CLEAR_LINE);
    this.drawn = false;
  }

  private draw({ fraction, rows }: Progress): void {
    if (performance.now() < this.next) return;
    this.next = performance.now() + REDRAW_MS;
    this.drawn = true;
    const full = Math.round(Math.min(fraction ?? 0, 1) * CELLS);
    const bar =
      fraction === null ? '' : `${'█'.repeat(full)}${'░'.repeat(CELLS - full)} ${Math.floor(fraction * 100)}%  `;
    process.stderr.write(`${CLEAR_LINE}${bar}${rows === undefined ? '' : plural(rows, 'row')}`);
  }
}
