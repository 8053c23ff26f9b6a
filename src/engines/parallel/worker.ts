import { on } from 'node:events';
import { deserialize } from 'node:v8';
import { FugatoError } from '../../core/errors.js';
import { BoundedMap, entry } from '../../core/memo.js';
import type { Plan } from '../../core/plan.js';
import type { Cell } from '../../core/values/value.js';
import { Scan } from '../local/scan.js';
import type { Message, Reply, Task } from './protocol.js';
import { moveToZero } from './slab.js';

const plans = new BoundedMap<number, Plan>(16);

export default async function scanShare({ planId, planBytes, settings, port, finished }: Task): Promise<Reply> {
  const plan = entry(plans, planId, () => deserialize(new Uint8Array(planBytes).slice()) as Plan);
  const scan = new Scan(plan, settings);
  const dictionaries = new Map<number, readonly Cell[]>();
  try {
    for await (const [message] of on(port, 'message') as AsyncIterable<[Message]>) {
      if (message === null) break;
      for (const [column, entries] of message.dictionaries) dictionaries.set(column, entries);
      message.unmoved.forEach(moveToZero);
      const vectors = message.batch.vectors.map((vector, i) =>
        vector.form === 'dictionary' ? { ...vector, entries: dictionaries.get(i)! } : vector,
      );
      scan.add({ ...message.batch, vectors });
      Atomics.add(finished, 0, 1);
    }
    return scan.snapshot();
  } catch (error) {
    if (error instanceof FugatoError) return { code: error.code, message: error.message };
    throw error;
  } finally {
    port.close();
  }
}
