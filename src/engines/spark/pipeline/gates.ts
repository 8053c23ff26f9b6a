// Sorts a gate's rows on the cluster.
import type { RunContext } from '../../../core/engine.js';
import { changedMeanwhile, type Frame } from '../../../core/frame.js';
import { namesOf } from '../../../core/header.js';
import { ANY } from '../../../core/values/data-type.js';
import { givenAt } from '../../../sources/given-at.js';
import { Piece } from '../../../io/write/piece.js';
import type { SortRequest } from '../../../io/write/remote.js';
import type { OutputColumn } from '../../../io/write/selection.js';
import type { Sink } from '../../../core/sink.js';
import { sql, type Sql } from '../../code.js';
import type { GateRequest, Gates, Held, JudgedGate } from '../../relational/workspace.js';
import { Unsupported } from '../../sql/dialect.js';
import { ABSENT, type Stored } from '../../sql/stored.js';
import type { ClusterFrame } from '../cluster-frame.js';
import { sortedViews } from '../writing/sorted-views.js';
import type { Cached } from './cache.js';
import { fetchGiven, type GivenKind } from './given-rows.js';
import type { SparkSave } from './saves.js';
import { typedRows } from './typed-rows.js';
import type { SparkWorkspace } from './workspace.js';

const ROW: OutputColumn = { name: '', role: 'row' };

/** Both views give values as they are stored. Those that go on get their types as a source's do. */
function asGiven({ frame, shape, sorting, quarantine }: GateRequest): SortRequest {
  const given = shape.given.map((name): OutputColumn => ({ name, role: 'given' }));
  return { frame, shape, sorting, columns: [[...given, ROW], quarantine ?? []] };
}

export class SparkGates implements Gates {
  constructor(private readonly workspace: SparkWorkspace) {}

  reaches(frame: Frame): boolean {
    return this.workspace.owns(frame);
  }

  sort(request: JudgedGate, sink: Sink | undefined, context: RunContext): Promise<Held | undefined> {
    return this.workspace.exactly(async () => {
      const { workspace } = this;
      const { frame, counts, quarantine } = request;
      const { job, views, kinds, hold } = await this.prepare(request, context);
      await job?.makeTables();
      let invalid: Cached | undefined;
      let held: Held | undefined;
      try {
        if (views[1]) {
          const order = frame.unordered ? sql`` : sql` ORDER BY w${quarantine!.length - 2}`;
          const columns = quarantine!.map((_, i) => sql`w${i}`);
          invalid = await workspace.cache.keep(sql`SELECT * FROM (${views[1].query})${order}`, columns);
        }
        held = await hold?.((query) => workspace.keep(query, request.kept), workspace.site);
      } catch (error) {
        await invalid?.release();
        throw error;
      }
      // Each query judges the rows again.
      if ((held && held.rowCount !== counts.passed) || (invalid && invalid.rowCount !== counts.invalid))
        throw changedMeanwhile(frame.label);
      if (invalid && sink) {
        const rows = sql`SELECT ${quarantine!.map((_, i) => sql`w${i}`)} FROM ${invalid.from}`;
        if ('takeView' in sink) await (sink as SparkSave).takeView({ query: rows, columns: views[1]!.columns });
        else await this.writeHere(rows, kinds, request, sink).finally(() => invalid.release());
      }
      return held;
    });
  }

  async obstacle(request: GateRequest, context: RunContext): Promise<string | undefined> {
    try {
      await this.workspace.exactly(() => this.prepare(request, context));
      return undefined;
    } catch (error) {
      if (error instanceof Unsupported) return error.message;
      throw error;
    }
  }

  /** Runs nothing. Throws `Unsupported` if the rows must be sorted here. */
  private async prepare(request: GateRequest, context: RunContext): Promise<Prepared> {
    const { frame, shape, header, judged, passes, quarantine } = request;
    const source = await (frame as ClusterFrame).cluster.source(shape.given.map((name) => ({ name, type: ANY })));
    const wanted = [passes === 'valid', quarantine !== undefined];
    const { job, views = [] } = wanted.includes(true)
      ? await sortedViews(asGiven(request), wanted, this.workspace.site, context)
      : {};
    const stored = shape.given.map((name) => source.columns.get(name)!);
    const [valid] = views;
    const at = (position: number): Stored => {
      const own = stored[position] ?? ABSENT;
      return valid && own.kind !== 'absent' ? { ...own, sql: sql`w${position}` } : own;
    };
    const rows = valid ? sql`SELECT *, w${stored.length} AS rn FROM (${valid.query})` : source.select(!frame.unordered);
    const own = namesOf(header).map((name) => at(shape.given.indexOf(name)));
    return {
      job,
      views,
      kinds: stored.map(({ kind }) => (kind === 'json' && source.withLines ? 'field' : kind)),
      hold: passes === 'none' ? undefined : typedRows({ frame, rows, stored: own, judged }, header),
    };
  }

  /** Just the invalid rows come here. */
  private async writeHere(
    rows: Sql,
    kinds: readonly GivenKind[],
    { shape, quarantine }: GateRequest,
    sink: Sink,
  ): Promise<void> {
    const output = await sink.open(quarantine!, shape);
    for await (const { length, vectors } of fetchGiven(rows, kinds, this.workspace.site)) {
      const piece = new Piece({ length, vectors }, 0, { ...shape, valid: [] });
      const [numbers, failures] = vectors.slice(-2).map((vector) => piece.all().map((i) => givenAt(vector, i)));
      await output.add({
        piece,
        indices: piece.all(),
        rowNumbers: numbers as number[],
        failures: new Map((failures as string[][]).entries()),
      });
    }
    await output.finish();
  }
}

type Sorted = Awaited<ReturnType<typeof sortedViews>>;

interface Prepared {
  readonly job?: Sorted['job'];
  readonly views: Sorted['views'];
  /** Of the frame's columns. */
  readonly kinds: readonly GivenKind[];
  readonly hold?: ReturnType<typeof typedRows>;
}
