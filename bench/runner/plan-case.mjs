import { FULL_ROWS } from '../cases/sizes.mjs';

/** Turns each side of a case into trials: one contender on one input. */
export function planCase(entry, { rows, quick }) {
  const { scaled = ['rows'], leastScale = 0, quickScale = 1 } = entry;
  const scale = Math.max(leastScale, (rows / FULL_ROWS) * (quick ? quickScale : 1));

  function trialsOf(side) {
    const parts = side.parts?.[quick ? 'quick' : 'full'] ?? 1;
    return [side.data].flat().flatMap((full) => {
      const data = resize(resize(full, scaled, scale), parts > 1 ? ['rows', 'keys'] : [], 1 / parts);
      const input = describe(data);
      const trial = (contender) => ({ label: `${contender} on ${input}`, contender, data, input, parts });
      return [side.contender].flat().map(trial);
    });
  }

  const against = entry.against === undefined ? [] : trialsOf({ ...entry.ours, ...entry.against });
  return { entry, ours: trialsOf(entry.ours), against };
}

function resize(data, names, factor) {
  return { ...data, ...Object.fromEntries(names.map((name) => [name, Math.max(1, Math.round(data[name] * factor))])) };
}

function describe({ workload, ...rest }) {
  return [workload, ...Object.entries(rest).map(([name, value]) => `${name}=${value}`)].join(' ');
}
