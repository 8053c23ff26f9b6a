import { commandCases } from './command.mjs';
import { engineCases } from './engines.mjs';
import { growthCases } from './growth.mjs';
import { peerCases } from './peers.mjs';
import { sparkCases } from './spark.mjs';

/** README.md says what the fields mean. Neighbours that have a trial in common share its process. */
export const cases = [...peerCases, ...engineCases, ...growthCases, ...commandCases, ...sparkCases];
