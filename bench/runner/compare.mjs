/** Sets the fastest trial of each side against the other, and holds the ratio of their medians to the case's targets. */
export function compare({ entry, ours, against }, measurements) {
  const fastest = (trials) =>
    trials.map((trial) => ({ ...trial, ...measurements.get(trial) })).sort((a, b) => a.median - b.median)[0];
  const [our, their] = [fastest(ours), fastest(against)];

  const isSpeedUp = entry.faster !== undefined;
  const ratio = isSpeedUp ? their.median / our.median : our.median / their.median;
  const reaches = (target) => (isSpeedUp ? ratio >= target : ratio <= target);
  return {
    entry,
    our,
    their,
    ratio,
    targetMet: reaches(entry.faster ?? entry.atMost),
    floorMet: entry.floor === undefined ? undefined : reaches(entry.floor),
    memoryMet: entry.underBytes === undefined ? undefined : our.peakBytes < entry.underBytes,
  };
}
