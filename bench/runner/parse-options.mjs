import { Command, InvalidArgumentError } from 'commander';
import { FULL_ROWS, cases } from '../cases.mjs';

const FULL = {
  rows: FULL_ROWS,
  timing: { warmUps: 3, warmUpMs: 1000, repeats: 11, sampleMs: 20, budgetMs: 20_000 },
};
const QUICK = {
  rows: FULL_ROWS / 10,
  timing: { warmUps: 2, warmUpMs: 200, repeats: 5, sampleMs: 10, budgetMs: 2000 },
};

export function parseOptions(argv) {
  const flags = new Command('npm run bench --')
    .description('Measure Fugato beside its peers. Exits 1 if a contender crashes or finds the wrong failures.')
    .option('--case <name>', 'run only this case; may be repeated', addCase)
    .option('--list', 'list the cases')
    .option('--quick', 'a tenth of the rows, fewer repeats and no slow cases')
    .option('--rows <count>', `use this many rows for ${FULL_ROWS}, and scale the other sizes alike`, parseRows)
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
    .parse(argv)
    .opts();
  const { rows, timing } = flags.quick ? QUICK : FULL;
  return {
    list: flags.list,
    selected: flags.case ?? cases.filter(({ slow }) => !(slow && flags.quick)),
    rows: flags.rows ?? rows,
    timing,
  };
}

function addCase(name, selected = []) {
  const entry = cases.find((candidate) => candidate.name === name);
  if (entry === undefined) throw new InvalidArgumentError('There is no such case; --list names them.');
  return [...new Set([...selected, entry])];
}

function parseRows(text) {
  const rows = Number(text.replaceAll(/[,_]/g, ''));
  if (!Number.isSafeInteger(rows) || rows < 1) throw new InvalidArgumentError('Expected a whole number above 0.');
  return rows;
}
