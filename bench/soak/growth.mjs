export const READINGS = 10;

const MB = 1e6;
/** Memory moves as code is compiled and as the allocator sees fit. No count may grow at all. */
const SLACK = {
  heap: 3 * MB,
  external: 2 * MB,
  'array buffers': 2 * MB,
  WebAssembly: MB,
  DuckDB: MB,
  resident: 64 * MB,
};

/** A leak raises the floor, where a peak is gone by the next reading. The first three are left to warming up. */
export function judge(readings) {
  const rows = [];
  const problems = [];
  for (const gauge of Object.keys(readings[0])) {
    const values = readings.map((reading) => reading[gauge]);
    const [warm, last] = [Math.min(...values.slice(3, 5)), Math.min(...values.slice(-2))];
    const slack = SLACK[gauge] ?? 0;
    const show = (value) => (slack > 0 ? `${(value / MB).toFixed(1)} MB` : String(value));
    rows.push([gauge, show(warm), show(last), show(slack)]);
    if (last - warm > slack) problems.push(`"${gauge}" GREW`);
  }
  return { rows, problems };
}
