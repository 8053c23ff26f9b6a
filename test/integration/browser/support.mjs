// Drives pages in real Chromium. Importing this gives a test file one browser.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { afterAll, beforeAll, expect } from 'vitest';
import { launchChromium } from '../../../scripts/chromium.mjs';

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

/** For names and values. If it were ever taken as markup, `visit` would find its image or its mark. */
export const HOSTILE = `</script><!--"'><img src=x onerror="window.ranFromData=1">`;

let browser, folder;
let saved = 0;

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'fugato-pages-'));
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true, force: true });
});

/** Writes a document, and gives its path. */
export function savePage(source) {
  const path = join(folder, `${saved++}.html`);
  writeFileSync(path, source);
  return path;
}

/** Checks the page as it now stands. `visit` does so at its end; call this for the states and pages on the way. */
export async function audit(page) {
  const state = await page.evaluate(`({
    ranFromData: 'ranFromData' in window || document.querySelector('[onerror], script[src]:not([src*="assets/"])') !== null,
    scrollsSideways: document.documentElement.scrollWidth > document.documentElement.clientWidth,
  })`);
  expect(state).toEqual({ ranFromData: false, scrollsSideways: false });
  if (!(await page.evaluate(`'axe' in window`))) await page.evaluate(axe.source);
  const violations = await page.evaluate(
    `axe.run({ resultTypes: ['violations'], preload: false }).then((found) => found.violations)`,
  );
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html}\n${nodes[0].failureSummary}`);
  expect(serious).toEqual([]);
}

/**
 * Opens a file, and gives Playwright's page to `use`. It fails on any console error, breach of the policy, dialog,
 * request for anything but a local page, or finding of `audit`. Other options are those of Playwright's context.
 */
export async function visit(path, use = () => {}, { hash = '', ...options } = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 900 },
    locale: 'en-US',
    offline: true,
    ...options,
  });
  context.setDefaultTimeout(15_000);
  const faults = [];
  context.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) faults.push(`console: ${message.text()}`);
  });
  context.on('weberror', (thrown) => faults.push(`thrown: ${thrown.error().stack}`));
  context.on('dialog', (dialog) => {
    faults.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  context.on('request', (request) => {
    const isOwn = request.isNavigationRequest() || /\/assets\/[\w-]+\.(js|css)$/.test(request.url());
    if (!isOwn || !request.url().startsWith('file:')) faults.push(`request: ${request.url()}`);
  });
  try {
    const page = await context.newPage();
    await page.goto(pathToFileURL(path).href + hash);
    expect(faults).toEqual([]);
    await use(page);
    await audit(page);
    expect(faults).toEqual([]);
  } finally {
    await context.close();
  }
}
