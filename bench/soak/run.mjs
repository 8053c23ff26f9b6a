import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';
import { asText } from '../runner/render.mjs';
import { judge, READINGS } from './growth.mjs';
import { LEAKS } from './leaks.mjs';

const ENGINES = ['local', 'parallel', 'duckdb'];
const CHILD = fileURLToPath(new URL('./one-engine.mjs', import.meta.url));
/** A process that has not ended by then holds a handle, or hangs. */
const patienceMs = (count) => 60_000 + 500 * count;

function parseCount(text) {
  if (Number(text) > 0 && Number(text) % READINGS === 0) return Number(text);
  throw new InvalidArgumentError(`Give a multiple of ${READINGS}.`);
}

const flags = new Command('node bench/soak/run.mjs')
  .description('Validate many times in one process for each engine. Exits 1 if anything grows or is left behind.')
  .option('--count <runs>', 'runs in each process', parseCount, 10_000)
  .addOption(new Option('--engine <name>', 'only this engine').choices(ENGINES))
  .addOption(new Option('--plant <leak>', 'leak on purpose, to show that it is found').choices(Object.keys(LEAKS)))
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse()
  .opts();

function soak(engine, folder) {
  const TMPDIR = join(folder, 'temporary');
  mkdirSync(TMPDIR);
  const args = ['--expose-gc', CHILD, JSON.stringify({ engine, folder, count: flags.count, plant: flags.plant })];
  const { status, stdout } = spawnSync(process.execPath, args, {
    env: { ...process.env, TMPDIR },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: patienceMs(flags.count),
    killSignal: 'SIGKILL',
  });
  if (status !== 0) return { problems: [status === null ? 'it did not end by itself' : 'it crashed'] };
  const { rows, problems } = judge(JSON.parse(stdout));
  return { rows, problems: readdirSync(TMPDIR).length > 0 ? [...problems, 'it left files at exit'] : problems };
}

for (const engine of flags.engine ? [flags.engine] : ENGINES) {
  const [folder, start] = [mkdtempSync(join(tmpdir(), 'fugato-soak-')), performance.now()];
  try {
    const { rows = [], problems } = soak(engine, folder);
    const seconds = Math.round((performance.now() - start) / 1000);
    const title = `${engine}, ${flags.count} runs in ${seconds} s: ${problems.join('; ') || 'flat'}`;
    const header = ['gauge', 'warm', 'at the end', 'may grow by'];
    console.log(asText([], [{ title, header, rows, rightAligned: [1, 2, 3] }]));
    if (problems.length > 0) process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
