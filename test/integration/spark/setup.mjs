import { icebergSettings } from '../../../scripts/spark/iceberg.mjs';
import { cluster } from './support.mjs';

/** A cluster that `npm run spark:start` left running is used, and left running. */
export default async function setup() {
  if (cluster.isRunning()) return undefined;
  await cluster.start({ conf: icebergSettings(cluster) });
  return () => cluster.stop();
}
