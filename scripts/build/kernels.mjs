import { writeFileSync } from 'node:fs';

const SIMD = 'engines/local/simd';

/** The module is kept inside a JavaScript file, so that bundlers and browsers need nothing special to load it. */
export async function buildKernels() {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const flags = ['--runtime', 'stub', '--enable', 'simd', '-O3', '--noAssert', '--use', 'abort='];
  const { error, stderr } = await asc.main([`src/${SIMD}/assembly/index.ts`, '--outFile', 'kernels.wasm', ...flags], {
    writeFile: (_, bytes) => void (binary = Buffer.from(bytes)),
  });
  if (error) throw new Error(`The SIMD kernels do not compile:\n${stderr}`);
  const source = `// Built from src/${SIMD}/assembly.\nexport const BINARY = '${binary.toString('base64')}';\n`;
  writeFileSync(`dist/${SIMD}/binary.js`, source);
}
