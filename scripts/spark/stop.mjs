import { Cluster } from './cluster.mjs';

const cluster = new Cluster();
await cluster.stop();
console.log(`The cluster at ${cluster.url} is stopped.`);
