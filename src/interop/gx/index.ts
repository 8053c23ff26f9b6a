// The entry point `fugato/gx`.
export { partitionBy, type PartitionedSuite, type SuitePartitionOptions, type SuiteSource } from './partitioned.js';
export type { ResultFormat } from './result-format.js';
export type { ExpectationResult, SuiteResult, SuiteStatistics } from './results.js';
export { validateSuite, type SuiteOptions } from './validate-suite.js';
