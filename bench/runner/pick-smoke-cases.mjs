import { contenders } from '../contenders.mjs';

/** Enough cases to write every workload in each of its formats, and to start every contender that needs no cluster. */
export function pickSmokeCases(cases) {
  const seen = new Set();
  return cases.flatMap((entry) => {
    if (entry.script) return entry.slow ? [] : entry;
    if (entry.smoke === false) return [];
    const ours = [entry.ours.contender].flat();
    if (ours.some((name) => contenders[name].cluster)) return [];
    const [first] = [entry.ours.data].flat();
    const isNewWorkload = !seen.has(first.workload);
    const files = ours.map((name) => `${first.workload} as ${contenders[name].format}`);
    const needs = [first.workload, files, ours, entry.against?.contender ?? []].flat();
    if (needs.every((name) => seen.has(name))) return [];
    for (const name of needs) seen.add(name);
    return isNewWorkload ? entry : { ...entry, ours: { ...entry.ours, data: first } };
  });
}
