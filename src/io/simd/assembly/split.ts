// Splits the ordinary rows of delimited text. It stops at any other, which io/read/csv/splitter.ts then decides.
const QUOTE: u8 = 0x22;
const SPACE: u8 = 0x20;
const TAB: u8 = 0x09;
const LF: u8 = 0x0a;
const CR: u8 = 0x0d;

let stoppedAt: usize = 0;

/** Where the row starts at which `splitRows` stopped. */
export function splitEnd(): usize {
  return stoppedAt;
}

function sixteenStops(address: usize, delimiters: v128): u64 {
  const bytes = v128.load(address);
  const lineEnds = v128.or(i8x16.eq(bytes, i8x16.splat(LF)), i8x16.eq(bytes, i8x16.splat(CR)));
  const others = v128.or(i8x16.eq(bytes, delimiters), i8x16.eq(bytes, i8x16.splat(QUOTE)));
  return <u64>i8x16.bitmask(v128.or(lineEnds, others));
}

/** A bit for each of 64 bytes that is a delimiter, a quote or a line end. */
function stopsAt(address: usize, delimiters: v128): u64 {
  return (
    inline.always(sixteenStops(address, delimiters)) |
    (inline.always(sixteenStops(address + 16, delimiters)) << 16) |
    (inline.always(sixteenStops(address + 32, delimiters)) << 32) |
    (inline.always(sixteenStops(address + 48, delimiters)) << 48)
  );
}

/** Turns the doubled quotes of a row's quoted cells into single ones, in place. */
function unescape(base: usize, columns: usize, width: usize, offset: usize, toEnds: usize): void {
  for (let column: usize = 0; column < width; column++) {
    const slot = load<usize>(columns + (column << 3)) + offset;
    const start = base + load<usize>(slot);
    if (load<u8>(start - 1) != QUOTE) continue;
    const end = base + load<usize>(slot + toEnds);
    let to = start;
    for (let from = start; from < end; to++) {
      const byte = load<u8>(from);
      store<u8>(to, byte);
      from += byte == QUOTE ? 2 : 1;
    }
    store<usize>(slot + toEnds, to - base);
  }
}

/**
 * Splits the rows that start at `from` or later, and before `limit`, and gives the count of rows with those before them.
 * Positions count from `base`. The byte at `end` must be a line feed, so that every search ends.
 *
 * `columns` has two words for each of `width` cells, and two more for all cells past them: the address of the cells'
 * starts, whose ends lie `toEnds` bytes on, and all ones if the cell must be empty.
 */
export function splitRows(
  base: usize,
  from: usize,
  limit: usize,
  end: usize,
  delimiter: u8,
  padded: bool,
  columns: usize,
  width: usize,
  mostCells: usize,
  toEnds: usize,
  row: usize,
  capacity: usize,
  longest: usize,
): usize {
  const delimiters = i8x16.splat(delimiter);
  let block = from;
  let stops = inline.always(stopsAt(base + block, delimiters));
  for (stoppedAt = from; from < limit && row < capacity; row++, stoppedAt = from) {
    let start = from;
    let count: usize = 0;
    let filled: usize = 0;
    let stray: usize = 0;
    let escaped = false;
    let at: usize;
    let byte: u8;
    for (;;) {
      while (stops == 0) stops = inline.always(stopsAt(base + (block += 64), delimiters));
      at = block + <usize>ctz(stops);
      stops &= stops - 1;
      byte = load<u8>(base + at);
      if (padded) while (load<u8>(base + start) == SPACE) start++;
      let cellEnd = at;
      if (byte == QUOTE) {
        // A quote opens a cell only as its first byte, or after one space.
        if (at != start && (at != start + 1 || load<u8>(base + start) != SPACE)) continue;
        start = at + 1;
        let closed = false;
        for (;;) {
          while (stops == 0) stops = inline.always(stopsAt(base + (block += 64), delimiters));
          at = block + <usize>ctz(stops);
          stops &= stops - 1;
          if (at >= end) return row;
          byte = load<u8>(base + at);
          if (!closed) {
            closed = byte == QUOTE;
            cellEnd = at;
          } else if (byte != QUOTE) break;
          else if (at != cellEnd + 1) return row;
          else {
            closed = false;
            escaped = true;
          }
        }
        for (let next = cellEnd + 1; next < at; next++) if (load<u8>(base + next) != SPACE) return row;
      }
      const column = columns + (min(count++, width) << 3);
      const slot = load<usize>(column) + (row << 2);
      store<usize>(slot, start);
      store<usize>(slot + toEnds, cellEnd);
      filled |= cellEnd - start;
      stray |= (cellEnd - start) & load<usize>(column, 4);
      if (byte != delimiter) break;
      start = at + 1;
    }
    if (at >= end || count < width || count > mostCells || filled == 0 || stray != 0 || at - from > longest) return row;
    if (count == 1 && (load<u8>(base + from) == SPACE || load<u8>(base + from) == TAB)) return row;
    if (byte == CR) {
      const last = at + (load<u8>(base + at + 1) == CR ? 2 : 1);
      if (last >= end) return row;
      for (const next = load<u8>(base + last) == LF ? last : at; at < next; at++) {
        while (stops == 0) stops = inline.always(stopsAt(base + (block += 64), delimiters));
        stops &= stops - 1;
      }
    }
    if (escaped) unescape(base, columns, width, row << 2, toEnds);
    from = at + 1;
  }
  return row;
}
