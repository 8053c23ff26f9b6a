import { cluster } from './support.mjs';

/** A cluster that `npm run spark:start` left running is used, and left running. */
export default async function setup() {
  if (cluster.isRunning()) return undefined;
  await cluster.start();
  return () => cluster.stop();
}
