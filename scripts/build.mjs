import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import asc from 'assemblyscript/asc';

const SIMD = 'engines/local/simd';

/** The module is kept inside a JavaScript file, so that bundlers and browsers need nothing special to load it. */
async function buildKernels() {
  let binary;
  const flags = ['--runtime', 'stub', '--enable', 'simd', '-O3', '--noAssert', '--use', 'abort='];
  const { error, stderr } = await asc.main([`src/${SIMD}/assembly/index.ts`, '--outFile', 'kernels.wasm', ...flags], {
    writeFile: (_, bytes) => void (binary = Buffer.from(bytes)),
  });
  if (error) throw new Error(`The SIMD kernels do not compile:\n${stderr}`);
  const source = `// Built from src/${SIMD}/assembly.\nexport const BINARY = '${binary.toString('base64')}';\n`;
  writeFileSync(`dist/${SIMD}/binary.js`, source);
}

rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
if (spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status !== 0) process.exit(1);
await buildKernels();
chmodSync('dist/cli/main.js', 0o755);
