import { afterAll, beforeAll, test } from 'vitest';
import { PAGES } from '../../docs/pages.mjs';
import { PRICES_TABLE } from '../../docs/project.mjs';
import { runPage } from '../../docs/run-page.mjs';
import { servicesOf } from '../../docs/samples.mjs';
import { ADDRESS, admin } from './support.mjs';

beforeAll(() => admin.query(`CREATE SCHEMA sales; CREATE TABLE sales.prices AS ${PRICES_TABLE}`).then(() => undefined));
afterAll(() => admin.query('DROP SCHEMA sales CASCADE'));

test.each(PAGES.filter((page) => servicesOf(page).includes('postgres')))('the samples of %s run', (page) =>
  runPage(page, [[/postgres:\/\/[^\s']+/g, ADDRESS]]),
);
