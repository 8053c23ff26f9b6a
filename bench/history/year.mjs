// A year of ten-minute runs in a folder store: what a save costs as it fills, and then each question.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as fg from '../../dist/bundle/index.js';
import { median } from '../runner/compare.mjs';

const [RUNS_IN_DAY, DAYS, KEYS, REPEATS] = [144, 365, 50, 3];
const [START, STEP] = [Date.UTC(2025, 0, 1), 600_000];
const FOLDER = join(import.meta.dirname, '..', '.data', 'history');
const COMMAND = join(import.meta.dirname, '..', '..', 'dist', 'bundle', 'cli.js');
const TARGET_MS = 1000;

const states = Array.from({ length: KEYS }, (_, i) => `S${i}`);
const Prices = fg.schema({ state: fg.string(), price: fg.float().gt(0) }, { name: 'prices' }).partitionBy(
  'state',
  states.map((state, i) => [
    state,
    {
      price: fg
        .float()
        .between(i + 1, i + 6)
        .stat('mean', { ge: 0 }),
    },
  ]),
);

/** Every tenth run has one state's price out of bounds. */
const badState = (run) => (run % 10 === 9 ? Math.floor(run / 10) % KEYS : -1);
const rowsOf = (run) =>
  states.map((state, i) => ({ state, price: i + (i === badState(run) ? 7 : 2) + ((run * 31 + i * 17) % 997) / 400 }));

async function fill(count) {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  const times = [];
  for (let run = 0; run < count; run++) {
    const [rows, start] = [rowsOf(run), performance.now()];
    const report = await Prices.validate(rows, {
      store: FOLDER,
      now: new Date(START + run * STEP),
      run: { id: `run-${run}` },
    });
    times.push(performance.now() - start);
    if (!report.run.saved) throw new Error(report.run.problems.join());
    if (run % (30 * RUNS_IN_DAY) === 0) console.error(`  saved ${run} runs`);
  }
  return times;
}

/** For each: its subcommand, its method, a figure of the answer, and what that must be. */
function questionsFor(count) {
  const failed = Math.floor(count / 10);
  const now = new Date(START + (count - 1) * STEP).toISOString();
  const failedToday = failed - Math.floor((count - RUNS_IN_DAY) / 10);
  const length = (answer) => answer.length;
  return [
    ['runs', (store) => store.runs(), length, count],
    ['runs --partition state=S7', (store) => store.runs({ partition: { state: 'S7' } }), length, count],
    ['totals', (store) => store.totals(), ([one]) => one.failed, failed],
    ['failures', (store) => store.failures(), length, failed],
    ['checks', (store) => store.worstChecks(), ([one]) => one.runs, failed],
    ['columns', (store) => store.worstColumns(), ([one]) => one.failedRows, failed],
    [`today --timezone UTC --now ${now}`, (store) => store.today({ timezone: 'UTC', now }), length, failedToday],
    [
      'metric mean --column price --partition state=S7',
      (store) => store.metric('mean', { column: 'price', partition: { state: 'S7' } }),
      length,
      count,
    ],
    ['changes', (store) => store.changes(), ({ before }) => before.id, `run-${count - 2}`],
  ];
}

async function timed(repeats, work, check) {
  const times = [];
  for (let round = 0; round < repeats; round++) {
    const start = performance.now();
    const answer = await work();
    times.push(performance.now() - start);
    check(answer);
  }
  return median(times);
}

const ms = (time) => `${time.toFixed(time < 100 ? 1 : 0)} ms`;

async function questionsTable(count, repeats) {
  const rows = [];
  for (const [line, ask, figure, expected] of questionsFor(count)) {
    const check = (answer) => {
      if (figure(answer) !== expected) throw new Error(`${line} gives ${figure(answer)}, and not ${expected}.`);
    };
    const args = [COMMAND, 'history', ...line.split(' '), '--store', FOLDER, '--format', 'json'];
    const inProcess = await timed(repeats, () => ask(fg.store(FOLDER)), check);
    const command = await timed(
      repeats,
      () => execFileSync(process.execPath, args, { maxBuffer: Infinity }),
      (text) => check(JSON.parse(text)),
    );
    rows.push([line.replace(/ --now.*/, ''), ms(inProcess), ms(command), inProcess <= TARGET_MS ? 'met' : 'MISSED']);
  }
  return { title: `Questions over ${count} runs`, header: ['question', 'method', 'command', 'within 1 s'], rows };
}

export default async function year(scale) {
  const count = RUNS_IN_DAY * Math.max(2, Math.round(DAYS * scale));
  const times = await fill(count);
  const row = (label, some) => [
    label,
    ms(median(some)),
    ms(some.reduce((a, b) => a + b) / some.length),
    ms(some.reduce((a, b) => Math.max(a, b))),
  ];
  const files = readdirSync(FOLDER, { recursive: true })
    .map((name) => statSync(join(FOLDER, name)))
    .filter((one) => one.isFile());
  const size = `${files.length} files of ${Math.round(files.reduce((sum, one) => sum + one.size, 0) / 1e6)} MB in all`;
  return [
    {
      title: `Validating ${KEYS} rows and saving the run, into a store that ends as ${size}`,
      header: ['saves', 'median', 'mean', 'slowest'],
      rows: [
        row('first day', times.slice(0, RUNS_IN_DAY)),
        row('second day', times.slice(RUNS_IN_DAY, 2 * RUNS_IN_DAY)),
        row('last day', times.slice(-RUNS_IN_DAY)),
        row('all', times),
      ],
    },
    await questionsTable(count, scale < 1 ? 1 : REPEATS),
  ];
}
