import { Command, InvalidArgumentError } from 'commander';
import { cases } from '../cases/index.mjs';
import { FULL_ROWS } from '../cases/sizes.mjs';
import { pickSmokeCases } from './pick-smoke-cases.mjs';

const FULL = { warmUps: 3, warmUpMs: 700, repeats: 15, leastRepeats: 3, sampleMs: 50, budgetMs: 12_000 };
const QUICK = { warmUps: 2, warmUpMs: 100, repeats: 5, leastRepeats: 1, sampleMs: 10, budgetMs: 600 };
/** For a quick run so small that its times would mean nothing anyway. */
const SMOKE = { warmUps: 0, warmUpMs: 0, repeats: 1, leastRepeats: 1, sampleMs: 0 };
const SMOKE_ROWS = 20_000;

export function parseOptions(argv) {
  const flags = new Command('npm run bench --')
    .description('Measure Fugato beside its peers. Exits 1 if a contender crashes or finds the wrong failures.')
    .option('--case <name>', 'run only this case; may be repeated', addCase)
    .option('--list', 'list the cases')
    .option('--quick', 'a tenth of the rows, fewer repeats and no slow cases')
    .option('--rows <count>', `use this many rows for ${FULL_ROWS}, and scale the other sizes alike`, parseRows)
    .option('--markdown <file>', 'also write the hardware, versions and tables as Markdown')
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
    .parse(argv)
    .opts();
  const rows = flags.rows ?? (flags.quick ? FULL_ROWS / 10 : FULL_ROWS);
  const smoke = flags.quick && rows <= SMOKE_ROWS;
  return {
    list: flags.list,
    selected: flags.case ?? (smoke ? pickSmokeCases(cases) : cases.filter(({ slow }) => !(slow && flags.quick))),
    rows,
    quick: flags.quick,
    smoke,
    timing: smoke ? SMOKE : flags.quick ? QUICK : FULL,
    markdown: flags.markdown,
    command: commandOf(flags),
  };
}

/** The command that repeats the run. */
function commandOf({ quick, rows, case: selected = [] }) {
  const flags = [quick && '--quick', rows && `--rows ${rows}`, ...selected.map(({ name }) => `--case ${name}`)];
  return ['npm run bench', flags.some(Boolean) && '--', ...flags].filter(Boolean).join(' ');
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
