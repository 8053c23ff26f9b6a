// AssemblyScript, which scripts/build.mjs compiles to WebAssembly. ../primitives.ts declares it for TypeScript.
export { assign, between, flagged, gatherFloats } from './codes';
export { and, count, fill, invalid, not, or, positions, tally } from './masks';
export { compareFloats, compareInts, floatsToCodes, intsToFloats, mayHaveNaN, widen } from './numbers';
export { hashText, matchFixed, recall, remember } from './text';
