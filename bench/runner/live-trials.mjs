import { contenders } from '../contenders.mjs';
import { Clusters } from '../spark/clusters.mjs';
import { startTrial } from './start-trial.mjs';

/** The contenders that are alive. One that the next case needs too stays loaded and warm. */
export class LiveTrials {
  #byLabel = new Map();
  #clusters = new Clusters();

  /** Leaves exactly these trials alive, and gives them in the same order once all are ready. */
  async keepOnly(trials) {
    for (const [label, live] of this.#byLabel) {
      if (trials.some((trial) => trial.label === label)) continue;
      this.#byLabel.delete(label);
      await live.stop();
    }
    await this.#clusters.keepOnly(trials.map(({ contender }) => contenders[contender].cluster));
    const starts = trials
      .filter(({ label }) => !this.#byLabel.has(label))
      .map(async (trial) => this.#byLabel.set(trial.label, await startTrial(trial, this.#clusters)));
    const failed = (await Promise.allSettled(starts)).find(({ status }) => status === 'rejected');
    if (failed) throw failed.reason;
    return trials.map(({ label }) => this.#byLabel.get(label));
  }
}
