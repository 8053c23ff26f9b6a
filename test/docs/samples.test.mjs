import { expect, test } from 'vitest';
import { PAGES } from './pages.mjs';
import { runPage } from './run-page.mjs';
import { samplesOf, servicesOf } from './samples.mjs';

test('every fence is of a kind that is tested; samples.mjs lists the kinds', () => {
  const untested = PAGES.flatMap(samplesOf).filter(({ kind }) => !kind);
  expect(untested.map(({ place }) => place)).toEqual([]);
});

const offline = PAGES.filter((page) => samplesOf(page).length > 0 && servicesOf(page).length === 0);

test.each(offline)('the samples of %s run, and give what they say', (page) => runPage(page));

test('a sample is never run against the address that it prints', async () => {
  await expect(runPage('docs/postgres.md')).rejects.toThrow('needs a stand-in');
});
