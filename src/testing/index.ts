// The entry point `fugato/testing`.
export type { CaseTable } from './case-table.js';
export { conformance, type ConformanceOptions, type ConformanceTest } from './conformance.js';
export { matchers } from './matchers.js';
