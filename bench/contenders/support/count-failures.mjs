/** A failure of any other name, such as `type`, is one that nobody planted. */
const PLANTED = new Set(['partitionKey', 'between', 'in', 'matches', 'ge', 'unique']);

/** The failing rows of one of Fugato's reports, by check. */
export function countFailures(report) {
  const counts = {};
  for (const { name, column, status, failed } of report.results) {
    if (status === 'pass') continue;
    const check = name === 'margin' ? 'cost' : PLANTED.has(name) ? column : `${name} of ${column}`;
    if (status === 'skipped') throw new Error(`The check ${name} of ${column} was skipped`);
    counts[check] = (counts[check] ?? 0) + (failed ?? 1);
  }
  return counts;
}
