import { Table } from 'apache-arrow';
import { plantFaults } from './faults.mjs';
import { float64Vector } from './vectors.mjs';

/** Many columns of floats, each with bounds of its own. */
export function wide(spec, below) {
  const bounds = Array.from({ length: spec.columns }, (_, index) => ({
    column: `c${index}`,
    min: index,
    max: index + 100,
  }));
  const vectors = {};
  const failures = {};
  for (const { column, min, max } of bounds) {
    const planted = plantFaults(spec, [column], below);
    const values = new Float64Array(spec.rows);
    for (let row = 0; row < spec.rows; row++) {
      values[row] = planted.faultAt(row) === undefined ? min + below((max - min) * 100) / 100 : max + 1;
    }
    vectors[column] = float64Vector(values);
    failures[column] = planted.failures[column];
  }
  return { table: new Table(vectors), failures, rules: { bounds } };
}
