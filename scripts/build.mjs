import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import asc from 'assemblyscript/asc';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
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

/** To import this CommonJS package, Node lexes each of its files for names, which takes twice as long as running them. */
const requireDuckDb = {
  name: 'require-duckdb',
  setup(bundler) {
    bundler.onResolve({ filter: /^@duckdb\/node-api$/ }, ({ path }) => ({ path, namespace: 'required' }));
    bundler.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `import { createRequire } from 'node:module';
        const api = createRequire(import.meta.url)('${path}');
        const pick = (name) => api[name];
        ${Object.keys(require(path))
          .filter((name) => name !== 'default')
          .map((name) => `export const ${name} = /* @__PURE__ */ pick('${name}');`)
          .join('\n')}`,
    }));
  },
};

/** What users load. Node takes about a millisecond for each module, so ours are joined into a few that load on demand. */
function bundle() {
  return build({
    entryPoints: { index: 'dist/index.js', cli: 'dist/cli/main.js', worker: 'dist/engines/parallel/worker.js' },
    outdir: 'dist/bundle',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: [requireDuckDb],
  });
}

rmSync('dist', { recursive: true, force: true });
const tsc = require.resolve('typescript/bin/tsc');
if (spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status !== 0) process.exit(1);
await buildKernels();
await bundle();
chmodSync('dist/bundle/cli.js', 0o755);
