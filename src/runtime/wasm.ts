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
