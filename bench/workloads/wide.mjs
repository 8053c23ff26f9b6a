import { Table } from 'apache-arrow';
import { plantFaults } from './faults.mjs';
import { float64Vector } from './vectors.mjs';

/** Many columns of floats, each with bounds of its own. A bad value breaks all `checks` ranges of its column. */
export function wide(spec, below) {
  const { checks = 1 } = spec;
  const bounds = Array.from({ length: spec.columns }, (_, index) => ({
    column: `c${index}`,
    min: index,
    max: index + 100,
    ranges: Array.from({ length: checks }, (_, check) => [index - check, index + 100 + check / checks]),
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
    failures[column] = planted.failures[column] * checks;
  }
  return { table: new Table(vectors), failures, rules: { bounds } };
}
