// Large buffers are used again, since the first touch of new memory costs more than filling it does.

const MOST_SPARE_BYTES = 96 << 20;
const STEP = 1 << 16;

/** The collector may take them whenever no run holds one. */
let pool: WeakRef<ArrayBuffer[]> | undefined;

function spares(): ArrayBuffer[] {
  const known = pool?.deref();
  if (known !== undefined) return known;
  const fresh: ArrayBuffer[] = [];
  pool = new WeakRef(fresh);
  return fresh;
}

/** At least so many bytes, which hold whatever was there before. */
export function takeBuffer(size: number): ArrayBuffer {
  const spare = spares();
  const at = spare.findLastIndex(({ byteLength }) => byteLength >= size && byteLength <= 4 * size + STEP);
  return at < 0 ? new ArrayBuffer(Math.ceil((size * 1.125) / STEP) * STEP) : spare.splice(at, 1)[0]!;
}

export function returnBuffer(buffer: ArrayBuffer): void {
  const spare = spares();
  let total = buffer.byteLength;
  for (const { byteLength } of spare) total += byteLength;
  spare.push(buffer);
  while (total > MOST_SPARE_BYTES) total -= spare.shift()!.byteLength;
}
