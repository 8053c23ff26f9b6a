import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const BENCH = fileURLToPath(new URL('../', import.meta.url));
const CACHE = join(BENCH, '.data', 'inputs');
const GENERATOR = fingerprint(['workloads', 'inputs']);

/** Gives `{ path, rows, bytes, rules, failures }`, writing the files first if need be. Several files make a glob. */
export function cachedInput(name, data, format) {
  const folder = join(CACHE, `${name} ${format}`.replaceAll(' ', '_').replaceAll('=', '-'));
  const manifest = join(folder, 'manifest.json');
  const read = () => JSON.parse(readFileSync(manifest, 'utf8'));

  if (!existsSync(manifest) || read().generator !== GENERATOR) {
    console.error(`  writing ${name} as ${format}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    // The runner must stay small: on Linux a child's peak memory starts from the size of its parent.
    const args = [join(BENCH, 'inputs', 'write.mjs'), JSON.stringify({ data, format, folder })];
    const written = JSON.parse(execFileSync(process.execPath, args, { maxBuffer: Infinity }));
    writeFileSync(`${manifest}.new`, JSON.stringify({ generator: GENERATOR, ...written }));
    renameSync(`${manifest}.new`, manifest);
  }
  const { files, rows, rules, failures } = read();
  const bytes = files.reduce((sum, file) => sum + statSync(join(folder, file)).size, 0);
  return { path: join(folder, files.length === 1 ? files[0] : `*.${format}`), rows, bytes, rules, failures };
}

function fingerprint(folders) {
  const hash = createHash('sha256');
  for (const folder of folders) {
    for (const file of readdirSync(join(BENCH, folder)).sort()) hash.update(readFileSync(join(BENCH, folder, file)));
  }
  return hash.digest('hex');
}
