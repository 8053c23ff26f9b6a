// Answers a query from the packs and the runs that are in none yet.
import { join } from 'node:path';
import { entry } from '../../core/memo.js';
import { fileDatabase } from '../../sources/duckdb/database.js';
import type { Query, Row } from '../backend.js';
import { decodeRun } from '../body.js';
import { tablesOf } from '../flatten.js';
import type { Run } from '../run.js';
import type { TableName, Tables } from '../tables.js';
import { looseTable, select } from './database.js';
import type { Layout } from './layout.js';
import { checkTable, tablePath, type Pack } from './pack.js';

/** Each run of a pack that can be read. */
export async function* runsIn(pack: Pack, layout: Layout): AsyncGenerator<[hash: string, body: Buffer, run: Run]> {
  const path = join(pack.folder, 'bodies');
  for (const [hash, body] of await pack.bodies()) {
    const run = await decodeRun(body, path).catch((error: unknown) =>
      layout.damaged(path, error, 'The runs in that part of it are left out.'),
    );
    if (run !== undefined) yield [hash, body, run];
  }
}

/** `number` is that of the list that names the pack. */
export async function isSound(table: TableName, folder: string, layout: Layout, number: number): Promise<boolean> {
  const path = tablePath(folder, table);
  try {
    await checkTable(folder, table);
    return true;
  } catch (error) {
    // A pack is removed once a later list has replaced it.
    if ((await layout.list()).number !== number) throw error;
    layout.damaged(path, error, 'Its rows are worked out from the runs themselves. "fugato history compact" mends it.');
    return false;
  }
}

export class Reader {
  /** A file of `new` never changes, but a pruned run may come back under its name. So its bytes are the key. */
  private loose = new Map<string, Tables>();

  constructor(private readonly layout: Layout) {}

  async select(query: Query): Promise<Row[]> {
    const { layout } = this;
    for (;;) {
      const loose = await Promise.all((await layout.looseHashes()).map((hash) => layout.readLoose(hash)));
      const [list, packs] = await layout.packs();
      const unpacked = loose
        .filter((one) => one !== undefined)
        .filter(({ hash }) => ![...packs.values()].some((pack) => pack.find(hash)));
      const known = this.loose;
      this.loose = new Map(
        unpacked.map(({ body, run }) => [
          body.toString('latin1'),
          entry(known, body.toString('latin1'), () => tablesOf(run)),
        ]),
      );
      const rows = [...this.loose.values()].flatMap((tables): readonly Row[] => tables[query.table]);
      try {
        return await fileDatabase.withConnection(async (connection) => {
          const [add, files] = [await looseTable(connection, query.table), [] as string[]];
          await add(rows);
          for (const { name } of list.packs) {
            const folder = layout.path('packs', name);
            if (await isSound(query.table, folder, layout, list.number)) files.push(tablePath(folder, query.table));
            else if (packs.has(name))
              for await (const [, , run] of runsIn(packs.get(name)!, layout)) await add(tablesOf(run)[query.table]);
          }
          return select(connection, query, files);
        });
      } catch (error) {
        if ((await layout.list()).number === list.number) throw error;
      }
    }
  }
}
