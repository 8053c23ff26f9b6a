import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import asc from 'assemblyscript/asc';
import { build } from 'esbuild';
import { globSync } from 'tinyglobby';

const require = createRequire(import.meta.url);
const SIMD = 'engines/local/simd';
const DRIVER = '@duckdb/node-api';
const JOINED_DRIVER = 'duckdb-driver.cjs';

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
      resolveDir: '.',
      contents: `import { createRequire } from 'node:module';
        import { startup } from './dist/core/startup.js';
        const api = createRequire(import.meta.url)(startup.isCommand ? './${JOINED_DRIVER}' : '${path}');
        const pick = (name) => api[name];
        ${Object.keys(require(path))
          .filter((name) => name !== 'default')
          .map((name) => `export const ${name} = /* @__PURE__ */ pick('${name}');`)
          .join('\n')}`,
    }));
  },
};

/** Each of these has about a hundred files, and the command needs both to start. Other packages stay imports. */
const INLINED = ['zod', 'yaml'];
const folderOf = (name) => dirname(require.resolve(`${name}/package.json`));

const inline = {
  name: 'inline',
  setup(bundler) {
    // The build that yaml offers to Node is CommonJS, which cannot be joined to ES modules with its `require`s.
    bundler.onResolve({ filter: /^yaml$/ }, () => ({ path: join(folderOf('yaml'), 'browser', 'index.js') }));
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
      kind === 'entry-point' || INLINED.includes(path) ? undefined : { path, external: true },
    );
  },
};

function bundleDriver() {
  return build({
    entryPoints: [require.resolve(DRIVER)],
    outfile: `dist/bundle/${JOINED_DRIVER}`,
    bundle: true,
    platform: 'node',
    packages: 'external',
  });
}

/** What runs on Spark's executors. It shares no chunk with the rest, since it is sent there. */
function bundleExecutor() {
  return build({
    entryPoints: ['dist/engines/spark/executors/executor.js'],
    outdir: 'dist/bundle',
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
}

const CHART_LIBRARY = 'uplot';

/** Pages are passed around without the package, so one that holds the library holds its licence too. */
const withLicence = {
  name: 'with-licence',
  setup(bundler) {
    bundler.onLoad({ filter: /uPlot\.esm\.js$/ }, ({ path }) => ({
      contents:
        `/*! uPlot\n${readFileSync(`node_modules/${CHART_LIBRARY}/LICENSE`, 'utf8')}*/${readFileSync(path, 'utf8')}`.replaceAll(
          '\r',
          '',
        ),
    }));
  },
};

/** Each browser/NAME.page.ts becomes NAME.js and NAME.css, which are inlined into pages of that kind. */
function bundlePages() {
  return build({
    entryPoints: globSync('src/render/**/browser/*.page.ts').map((path) => ({
      in: path,
      out: basename(path, '.page.ts'),
    })),
    outdir: 'dist/bundle/pages',
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2023',
    legalComments: 'inline',
    plugins: [withLicence],
  });
}

async function writeFileSchema() {
  const { schemaFileSchema } = await import(pathToFileURL('dist/interop/json-schema/schema-file.js'));
  writeFileSync('dist/schema.json', JSON.stringify(schemaFileSchema()));
}

function writeNotices() {
  const notices = [...INLINED, DRIVER, CHART_LIBRARY].map((name) => {
    const { version } = require(`${name}/package.json`);
    return `${name} ${version}\n\n${readFileSync(join(folderOf(name), 'LICENSE'), 'utf8')}`;
  });
  writeFileSync('dist/bundle/NOTICES.txt', notices.join('\n'));
}

/** What users load. Node takes about a millisecond for each module, so ours are joined into a few that load on demand. */
function bundle() {
  return build({
    entryPoints: {
      index: 'dist/index.js',
      gx: 'dist/interop/gx/index.js',
      engine: 'dist/engine.js',
      testing: 'dist/testing/index.js',
      cli: 'dist/cli/main.js',
      worker: 'dist/engines/parallel/worker.js',
      'call-worker': 'dist/engines/parallel/call-worker.js',
      transformer: 'dist/engines/spark/executors/transformer.js',
    },
    outdir: 'dist/bundle',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    plugins: [requireDuckDb, inline],
  });
}

rmSync('dist', { recursive: true, force: true });
const tsc = require.resolve('typescript/bin/tsc');
if (spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status !== 0) process.exit(1);
await buildKernels();
await Promise.all([bundle(), bundleDriver(), bundleExecutor(), bundlePages()]);
await writeFileSchema();
writeNotices();
chmodSync('dist/bundle/cli.js', 0o755);
