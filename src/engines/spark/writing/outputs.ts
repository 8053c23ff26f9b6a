// The outputs of one split, on the cluster.
import type { RunContext } from '../../../core/engine.js';
import type { Frame } from '../../../core/frame.js';
import { NotUtf8 } from '../../../sources/column-feed.js';
import type { OutputRequest, RemoteOutputs } from '../../../io/write/remote.js';
import type { Sink } from '../../../core/sink.js';
import type { IfExists } from '../../../io/write/target.js';
import { Unsupported } from '../../sql/dialect.js';
import { isOnCluster, leaseFor } from '../cluster-frame.js';
import type { SparkClient } from '../connect/client.js';
import { worded } from '../errors.js';
import { SparkSite } from '../site.js';
import type { OutputView } from './output-view.js';
import { findPlaces, refusal, wordedAsUnwritable, type Place } from './places.js';
import { prepareSave } from './save.js';
import { viewOutput } from './send.js';
import { sortedViews } from './sorted-views.js';

export interface ClusterSink extends Sink {
  take(view: OutputView): Promise<void>;
}

export function clusterSink(place: Place, ifExists: IfExists, site: SparkSite): ClusterSink {
  const { target } = place;
  let save: Sink['publish'];
  const fail = (error: unknown): never => {
    throw error instanceof NotUtf8 ? refusal(target, `${error.message}.`) : wordedAsUnwritable(error, target);
  };
  async function take(view: OutputView): Promise<void> {
    save = await prepareSave(view, place, ifExists, site).catch(fail);
  }
  return {
    label: target.label,
    take,
    open(columns, shape) {
      if (columns.length === 0) throw refusal(target, 'there are no columns.');
      const output = viewOutput(columns, shape, site);
      return Promise.resolve({
        add: (selection) => Promise.resolve(output.add(selection)).catch(fail),
        finish: () => output.finish().then(take, fail),
      });
    },
    publish: () => save(),
    discard: () => Promise.resolve(),
  };
}

interface Cluster {
  readonly client: SparkClient;
  readonly node?: string;
  /** Of the frames that Spark has failed to judge exactly. */
  readonly whyInexact: WeakMap<Frame, string>;
}

export async function openOutputs(
  request: OutputRequest,
  { client, node, whyInexact }: Cluster,
  context: RunContext,
): Promise<RemoteOutputs> {
  const { signal, onProgress } = context;
  const lease = await leaseFor(request.frames, client, { signal });
  const site = new SparkSite(lease.session, { signal, onProgress }, node);
  const close = (): Promise<void> => site.drop().finally(() => lease.giveBack());
  const places = await findPlaces(request, site).catch(async (error: unknown) => {
    await close();
    throw worded(error);
  });
  const sinks = places.map((place) => place && clusterSink(place, request.ifExists, site));
  const wanted = sinks.map((sink) => sink !== undefined);
  return {
    sinks,
    close,
    async obstacle(sort) {
      if (!isOnCluster(sort.frame)) return 'they are here';
      if (sort.columns[0].length === 0) return 'there are no columns';
      try {
        await sortedViews(sort, wanted, site, context);
        return whyInexact.get(sort.frame);
      } catch (error) {
        if (error instanceof Unsupported) return error.message;
        throw worded(error);
      }
    },
    async sort(sort) {
      try {
        const { job, views } = await sortedViews(sort, wanted, site, context);
        await job.makeTables();
        for (const [i, view] of views.entries()) if (view) await sinks[i]!.take(view);
      } catch (error) {
        throw worded(error);
      }
    },
  };
}
