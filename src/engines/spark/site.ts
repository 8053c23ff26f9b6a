import type { RecordBatch } from 'apache-arrow';
import type { Frame } from '../../core/frame.js';
import type { Field } from '../../core/values/data-type.js';
import { arrowBatcher } from '../../sources/arrow/frame.js';
import { givenAt } from '../../sources/given-at.js';
import type { Sql } from '../code.js';
import { Unsupported } from '../sql/dialect.js';
import type { Later, Outside } from '../sql/outside.js';
import type { Append, Site, TableColumn } from '../sql/site.js';
import type { SqlSource } from '../sql/source.js';
import { isOnCluster } from './cluster-frame.js';
import type { SparkSession, Watch } from './connect/session.js';
import { SPARK } from './dialect.js';
import { ExecutorChecks } from './executors/checks.js';
import { batchesOf, pieceBytes, schemaOf } from './upload.js';
import { sqlRows, Views } from './views.js';

/** By position, since a result's names may repeat. */
export function* rowsOf(batch: RecordBatch): Generator<unknown[]> {
  for (const { length, vectors } of arrowBatcher()(batch)) {
    for (let row = 0; row < length; row++) yield vectors.map((vector) => givenAt(vector, row));
  }
}

/** One run's use of a session. */
export class SparkSite extends Views implements Site {
  readonly dialect = SPARK;

  constructor(
    session: SparkSession,
    watch: Watch,
    private readonly node = 'node',
  ) {
    super(session, watch);
  }

  outside(later: Later): Outside {
    return new ExecutorChecks(this, this.node, later);
  }

  tableName(): Sql {
    return this.name();
  }

  async run(statement: Sql, take?: (row: unknown[]) => void, mostRows?: number): Promise<boolean> {
    const held: RecordBatch[] = [];
    let rowCount = 0;
    const give = (batch: RecordBatch): void => {
      for (const row of rowsOf(batch)) take?.(row);
    };
    for await (const batch of this.session.fetch(sqlRows(statement), this.watch)) {
      if (mostRows === undefined) give(batch);
      else if ((rowCount += batch.numRows) > mostRows) return false;
      else held.push(batch);
    }
    held.forEach(give);
    return true;
  }

  fillTable(name: Sql, columns: readonly TableColumn[], fill: (append: Append) => void | Promise<void>): Promise<void> {
    const schema = schemaOf(columns);
    return this.upload(name, schema, (send) =>
      fill(async (feeds, rows) => {
        for (const batch of batchesOf(schema, feeds, rows, pieceBytes(this.session))) await send(batch);
      }),
    );
  }

  inPlace(frame: Frame, fields: readonly Field[]): Promise<SqlSource> {
    if (isOnCluster(frame)) return frame.cluster.source(fields);
    return Promise.reject(
      new Unsupported(frame.paths ? 'it is on this machine' : (frame.whyNotInPlace ?? 'it is in memory')),
    );
  }
}
