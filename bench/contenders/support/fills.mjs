// The functions that are transformed with. They are exports, so that worker threads can load them.
import { Float64, Table, makeData, makeVector } from 'apache-arrow';

export function fillRows(rows) {
  let last = null;
  for (const row of rows) row.filled = last = row.price ?? last;
  return rows;
}

export function fillCopies(rows) {
  let last = null;
  return rows.map((row) => ({ ...row, filled: (last = row.price ?? last) }));
}

export function fillArrow(table) {
  const price = table.getChild('price');
  const [prices, filled] = [price.toArray(), new Float64Array(table.numRows)];
  for (let i = 0, last = NaN; i < filled.length; i++) filled[i] = last = price.isValid(i) ? prices[i] : last;
  return table.assign(new Table({ filled: makeVector(makeData({ type: new Float64(), data: filled })) }));
}

/** Heavy, since it sorts the window for each gap. */
export function fillWithMedian(rows, key, { window }) {
  const known = [];
  for (const row of rows) {
    if (row.price !== null) known.push(row.price);
    const recent = row.price === null ? new Float64Array(known.slice(-window)).sort() : [row.price];
    row.filled = recent[(recent.length - 1) >> 1] ?? null;
  }
  return rows;
}
