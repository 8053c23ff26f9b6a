import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const BENCH = new URL('../', import.meta.url);

/** Installs the peers of package.json, unless they are all there at their pinned versions. */
export function installPeers() {
  const { dependencies } = readManifest('.');
  // Polars' binary asks for Node 22 although it runs on 20, and npm would skip it there unless it is named.
  const binary = { [polarsBinary()]: dependencies['nodejs-polars'] };
  const isInstalled = ([name, version]) => readManifest(`node_modules/${name}`)?.version === version;
  if (Object.entries(dependencies).every(isInstalled) && Object.entries(binary).every(isInstalled)) return;

  console.error('Installing the peers');
  if (install(Object.entries(binary).map((pair) => pair.join('@')))) return;
  console.error('Trying again without the Polars binary; the cases that need it will fail');
  if (!install([])) throw new Error('npm could not install the peers in bench/');
}

/** Not `npm ci`, which refuses a lock file that lacks the Polars binary of any platform. */
function install(packages) {
  const args = ['install', '--no-save', '--no-audit', '--no-fund', '--loglevel=error', ...packages];
  const shell = process.platform === 'win32';
  return spawnSync('npm', args, { cwd: BENCH, stdio: ['ignore', process.stderr, 'inherit'], shell }).status === 0;
}

function polarsBinary() {
  const name = `nodejs-polars-${process.platform}-${process.arch}`;
  if (process.platform === 'win32') return `${name}-msvc`;
  if (process.platform !== 'linux') return name;
  return `${name}-${process.report.getReport().header.glibcVersionRuntime ? 'gnu' : 'musl'}`;
}

function readManifest(folder) {
  const file = new URL(`${folder}/package.json`, BENCH);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}
