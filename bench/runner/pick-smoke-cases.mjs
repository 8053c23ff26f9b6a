/** Enough cases to start every contender and to write every workload. */
export function pickSmokeCases(cases) {
  const seen = new Set();
  return cases.flatMap((entry) => {
    const [first] = [entry.ours.data].flat();
    const isNewWorkload = !seen.has(first.workload);
    const needs = [first.workload, entry.ours.contender, entry.against?.contender ?? []].flat();
    if (needs.every((name) => seen.has(name))) return [];
    for (const name of needs) seen.add(name);
    return isNewWorkload ? entry : { ...entry, ours: { ...entry.ours, data: first } };
  });
}
