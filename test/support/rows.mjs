export { rowsOf, sampled } from '../../dist/testing/case.js';
