import type { Engine, RunContext } from '../core/engine.js';
import type { Frame } from '../core/frame.js';
import type { Plan } from '../core/plan.js';
import type { PendingSplit, SplitRequest, Splitter } from '../core/split.js';
import type { States } from '../core/states.js';
import { splitterOf } from '../engines/local/split.js';
import { chooseByCost, type EngineChoice } from './engine-choice.js';

type Named = (name: EngineChoice['name']) => Engine & Partial<Splitter>;

/** The engine of one validation that names none. It gives each pass to the engine that should cost the least. */
export class DefaultEngine implements Engine, Splitter {
  /** That of its latest pass. */
  name: EngineChoice['name'] = 'local';

  constructor(private readonly named: Named) {}

  run(plan: Plan, frame: Frame, context: RunContext): Promise<States> {
    return this.choose(plan, frame).run(plan, frame, context);
  }

  split(request: SplitRequest, context: RunContext): Promise<PendingSplit> {
    const engine = this.choose(request.routing.plan, request.frame);
    return engine.split ? engine.split(request, context) : splitterOf(engine).split(request, context);
  }

  async explain(plan: Plan, frame: Frame, context: RunContext): Promise<string[]> {
    const { name, reason } = chooseByCost(plan, frame);
    return [
      `No engine was named, so ${name} was chosen: ${reason}.`,
      ...(await this.choose(plan, frame).explain(plan, frame, context)),
    ];
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private choose(plan: Plan, frame: Frame): ReturnType<Named> {
    return this.named((this.name = chooseByCost(plan, frame).name));
  }
}
