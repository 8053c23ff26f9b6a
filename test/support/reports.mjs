export { assertSameFindings as expectSameFindings, findings, labelOf } from '../../dist/testing/findings.js';
