// AssemblyScript, which scripts/build.mjs compiles to WebAssembly. ../text-kernels.ts declares it for TypeScript.
export { formatCells } from './format';
export { joinRows } from './join';
export { parseNumbers } from './parse-numbers';
export { parseTimes } from './parse-times';
export { splitEnd, splitRows } from './split';
