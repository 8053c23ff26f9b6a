// The built package, through its exports, in a user's bundler with no settings and then in Chromium.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as esbuild from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchChromium } from '../../../scripts/chromium.mjs';
import { node } from '../../support/process.mjs';

const ROOT = join(import.meta.dirname, '..', '..', '..');
const project = mkdtempSync(join(tmpdir(), 'fugato-bundle-'));
const page = (script) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;

let browser, inNode;

beforeAll(async () => {
  cpSync(join(import.meta.dirname, 'app'), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(ROOT, join(project, 'node_modules', 'fugato'), 'junction');
  for (const name of ['apache-arrow', 'zod'])
    symlinkSync(join(ROOT, 'node_modules', name), join(project, 'node_modules', name), 'junction');

  const outfile = join(project, 'esbuild', 'page.js');
  const { warnings } = await esbuild.build({ entryPoints: [join(project, 'page.mjs')], bundle: true, outfile });
  expect(warnings).toEqual([]);
  writeFileSync(join(project, 'esbuild', 'index.html'), page('/page.js'));

  writeFileSync(join(project, 'node.mjs'), "import './in-memory.mjs';\nconsole.log(await app.agreed());");
  const { stdout, stderr } = await node([join(project, 'node.mjs')]);
  expect(stderr).toBe('');
  inNode = JSON.parse(stdout);
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  rmSync(project, { recursive: true, force: true });
});

/** Playwright answers each request from the folder, so none leaves the browser. */
async function outcomeOf(folder, work, policy) {
  const context = await browser.newContext({ offline: true, locale: 'de-DE', timezoneId: 'Asia/Tokyo' });
  const thrown = [];
  context.on('weberror', (event) => thrown.push(event.error().stack));
  await context.route('**/*', (route) => {
    const { pathname } = new URL(route.request().url());
    return route.fulfill({
      body: readFileSync(join(project, folder, pathname)),
      contentType: `text/${pathname.endsWith('.html') ? 'html' : 'javascript'}; charset=utf-8`,
      headers: policy ? { 'content-security-policy': policy } : {},
    });
  });
  try {
    const tab = await context.newPage();
    await tab.goto(`https://app.invalid/index.html#${work}`);
    expect(thrown).toEqual([]);
    return JSON.parse(await tab.evaluate('outcome'));
  } finally {
    await context.close();
  }
}

test("esbuild's bundle gives what Node gives", async () => {
  expect(inNode.rows).toMatchObject({ rowCount: 20_000, failedRowCount: 4 });
  expect(inNode.arrow.results).toEqual(inNode.rows.results);
  expect(await outcomeOf('esbuild', 'agreed')).toEqual(inNode);
});

test("Vite's bundle does too", async () => {
  writeFileSync(join(project, 'index.html'), page('/page.mjs'));
  const { stderr } = await node([join(ROOT, 'node_modules', 'vite', 'bin', 'vite.js'), 'build', project]);
  expect(stderr).not.toMatch(/externalized|error/i);
  expect(await outcomeOf('dist', 'agreed')).toEqual(inNode);
});

test('what needs Node says so', async () => {
  const failures = await outcomeOf('esbuild', 'refused');
  const refusal = { isOurs: true, code: 'MISSING_PACKAGE', message: expect.stringContaining('needs Node') };
  expect(Object.keys(failures)).toContain('duckdb');
  expect(failures).toEqual(Object.fromEntries(Object.keys(failures).map((name) => [name, refusal])));
});

test('a policy that forbids eval gets an error that names the way out', async () => {
  expect((await outcomeOf('esbuild', 'first', "script-src 'self' 'wasm-unsafe-eval'")).rows).toEqual({
    isOurs: true,
    code: 'ENGINE_FAILED',
    message: expect.stringContaining("add 'unsafe-eval' to script-src"),
  });
});

test('with no WebAssembly the reports are the same', async () => {
  cpSync(join(project, 'esbuild'), join(project, 'no-wasm'), { recursive: true });
  const script = join(project, 'no-wasm', 'page.js');
  writeFileSync(script, `delete globalThis.WebAssembly;\n${readFileSync(script, 'utf8')}`);
  expect(await outcomeOf('no-wasm', 'agreed', "script-src 'self' 'unsafe-eval'")).toEqual(inNode);
});
