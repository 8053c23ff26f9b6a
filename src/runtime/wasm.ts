/** An address in a module's memory. */
export type Address = number;

export interface WasmExports {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { readonly exports: unknown };
};

/** Gives the function that makes instances. It gives undefined where there is no WebAssembly with SIMD. */
export function wasmModule<T extends WasmExports>(base64: string): () => T | undefined {
  let module: object | undefined;
  return () => {
    try {
      module ??= new WebAssembly.Module(Uint8Array.from(atob(base64), (char) => char.charCodeAt(0)));
      return new WebAssembly.Instance(module).exports as T;
    } catch {
      return undefined;
    }
  };
}

export const isSimdOff = (): boolean => (globalThis as { process?: NodeJS.Process }).process?.env.FUGATO_SIMD === '0';

export const PAGE_BYTES = 1 << 16;

/** Stands in for a module's memory where there is no module. */
export function plainMemory(): WasmExports['memory'] {
  const memory = {
    buffer: new ArrayBuffer(0),
    grow(pages: number): number {
      const before = new Uint8Array(memory.buffer);
      memory.buffer = new ArrayBuffer(before.length + pages * PAGE_BYTES);
      new Uint8Array(memory.buffer).set(before);
      return before.length / PAGE_BYTES;
    },
  };
  return memory;
}
