import { FULL_ROWS } from '../cases.mjs';

/** Turns each side of each case into trials: one contender on one input. Cases share the trials they have in common. */
export function planCases(cases, rows) {
  const trials = new Map();

  function trialsOf(side, scale) {
    const data = { ...side.data, rows: Math.max(1, Math.round(side.data.rows * scale)) };
    const input = describe(data);
    return [side.contender].flat().map((contender) => {
      const label = `${contender} on ${input}`;
      if (!trials.has(label)) trials.set(label, { label, contender, data, input });
      return trials.get(label);
    });
  }

  const plans = cases.map((entry) => {
    const scale = entry.fixedSize ? 1 : rows / FULL_ROWS;
    return { entry, ours: trialsOf(entry.ours, scale), against: trialsOf({ ...entry.ours, ...entry.against }, scale) };
  });
  return { plans, trials: [...trials.values()] };
}

function describe({ workload, rows, ...rest }) {
  const settings = Object.entries(rest).map(([name, value]) => `${name}=${value}`);
  return [workload, `rows=${rows}`, ...settings.sort()].join(' ');
}
