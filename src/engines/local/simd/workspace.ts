import { instantiate, type Address, type Primitives } from './primitives.js';

const PAGE = 1 << 16;
/** The module's own constants lie below this. */
const FIRST_FREE = 4096;
/** Vector loads may reach this far past what they need. */
const SLACK = 256;
const MOST_SPARE = 2;
const LARGEST_SPARE = 32 << 20;

const spare: Workspace[] = [];

/** The memory of one scan's SIMD kernels. Blocks are copied into it, and so into the processor's cache, one at a time. */
export class Workspace {
  bytes!: Uint8Array;
  ints!: Int32Array;
  floats!: Float64Array;
  private used = FIRST_FREE;

  private constructor(readonly run: Primitives) {
    this.look();
  }

  /** Undefined where SIMD is not to be had, or FUGATO_SIMD is 0. */
  static acquire(): Workspace | undefined {
    if ((globalThis as { process?: NodeJS.Process }).process?.env.FUGATO_SIMD === '0') return undefined;
    if (spare.length > 0) return spare.pop();
    const primitives = instantiate();
    return primitives && new Workspace(primitives);
  }

  release(): void {
    this.used = FIRST_FREE;
    if (spare.length < MOST_SPARE && this.bytes.length <= LARGEST_SPARE) spare.push(this);
  }

  /** It holds whatever was there before. */
  allocate(size: number): Address {
    const address = this.used;
    this.used += Math.ceil((size + SLACK) / 64) * 64;
    if (this.used > this.bytes.length) {
      this.run.memory.grow(Math.ceil((this.used * 1.5 - this.bytes.length) / PAGE));
      this.look();
    }
    return address;
  }

  allocateZeros(size: number): Address {
    const address = this.allocate(size);
    this.bytes.fill(0, address, address + size);
    return address;
  }

  upload(view: ArrayBufferView): Address {
    const address = this.allocate(view.byteLength);
    this.copy(view, 0, view.byteLength, address);
    return address;
  }

  /** Copies a range of a view's bytes. */
  copy(view: ArrayBufferView, from: number, to: number, address: Address): void {
    const length = Math.min(to, view.byteLength) - from;
    if (length <= 0) return;
    const source = new Uint8Array(view.buffer, view.byteOffset + from, length);
    // From shared memory `set` copies by atomic words, or even bytes. Buffer's `fill` is a plain memcpy.
    if (view.buffer instanceof ArrayBuffer || typeof Buffer === 'undefined') this.bytes.set(source, address);
    else (this.bytes as Buffer).fill(source, address, address + length);
  }

  private look(): void {
    const { buffer } = this.run.memory;
    this.bytes = typeof Buffer === 'undefined' ? new Uint8Array(buffer) : Buffer.from(buffer);
    this.ints = new Int32Array(buffer);
    this.floats = new Float64Array(buffer);
  }
}
