// Large buffers are used again, since the first touch of new memory costs more than filling it does.

const MOST_SPARE_BYTES = 96 << 20;
const STEP = 1 << 16;

const IDLE_MS = 1000;

const spare: ArrayBuffer[] = [];
/** Frees them once no run has given one back for a while. Leaving that to the collector would start it again and again. */
let expiry: NodeJS.Timeout | undefined;

/** At least so many bytes, which hold whatever was there before. */
export function takeBuffer(size: number): ArrayBuffer {
  const at = spare.findLastIndex(({ byteLength }) => byteLength >= size && byteLength <= 4 * size + STEP);
  return at < 0 ? new ArrayBuffer(Math.ceil((size * 1.125) / STEP) * STEP) : spare.splice(at, 1)[0]!;
}

export function returnBuffer(buffer: ArrayBuffer): void {
  (expiry ??= setTimeout(() => (spare.length = 0), IDLE_MS).unref()).refresh();
  let total = buffer.byteLength;
  for (const { byteLength } of spare) total += byteLength;
  spare.push(buffer);
  while (total > MOST_SPARE_BYTES) total -= spare.shift()!.byteLength;
}
