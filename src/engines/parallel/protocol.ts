// What the calling thread and a worker say to each other. One task lasts for a whole scan, and batches follow on its port.
import type { MessagePort } from 'node:worker_threads';
import type { RunSettings } from '../../core/engine.js';
import type { ErrorCode } from '../../core/errors.js';
import type { Cell } from '../../core/values/value.js';
import type { TypedBatch } from '../../sources/cast-vector.js';
import type { Snapshot } from '../local/scan.js';

export interface Task {
  /** A worker that has met this plan keeps it, with its kernels, and does not read `planBytes`. */
  readonly planId: number;
  readonly planBytes: SharedArrayBuffer;
  readonly settings: RunSettings;
  readonly port: MessagePort;
  /** The worker counts the batches that it has finished here, where the sender can see it without waiting. */
  readonly finished: Int32Array;
}

export interface Delivery {
  readonly batch: TypedBatch;
  /** By column. A dictionary's entries are sent only when they change, and are left out of the batch. */
  readonly dictionaries: ReadonlyMap<number, readonly Cell[]>;
  /** Offsets of the batch's text that do not yet count from its first byte. */
  readonly unmoved: readonly Int32Array[];
}

/** Null ends the task. */
export type Message = Delivery | null;

/** An error of ours is a value here, since cloning would lose its code. */
export type Reply = Snapshot | { readonly code: ErrorCode; readonly message: string };
