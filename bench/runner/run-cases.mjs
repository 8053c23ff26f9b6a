import { LiveTrials } from './live-trials.mjs';
import { measure } from './measure.mjs';

const ONCE = { warmUps: 0, warmUpMs: 0, repeats: 1, leastRepeats: 1, sampleMs: 0 };

/** Gives the plans that ran, with their trials measured, and a line for each that went wrong. */
export async function runCases(plans, timing) {
  const lives = new LiveTrials();
  const results = [];
  const problems = [];

  async function measureTogether(entry, trials, how) {
    try {
      const measured = await measure(await lives.keepOnly(trials), how);
      return trials.map((trial, index) => ({ ...trial, ...measured[index] }));
    } catch (error) {
      problems.push(`${entry.name}: ${error.message}`);
      await lives.keepOnly([]);
      return [];
    }
  }

  for (const [index, { entry, ours, against }] of plans.entries()) {
    console.error(`[${index + 1}/${plans.length}] ${entry.name}, at ${Math.round(process.uptime())} s`);
    const measured = [];
    if (against.length > 0)
      measured.push(...(await measureTogether(entry, [...ours, ...against], { ...timing, ...entry.timing })));
    else for (const trial of ours) measured.push(...(await measureTogether(entry, [trial], ONCE)));
    if (measured.length > 0)
      results.push({ entry, ours: measured.slice(0, ours.length), against: measured.slice(ours.length) });
  }
  await lives.keepOnly([]);
  return { results, problems };
}
