export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Sets the fastest trial of each side against the other, and holds the ratio of their medians to the case's targets. */
export function compare({ entry, ours, against }) {
  const fastest = (trials) => trials.toSorted((a, b) => median(a.timesMs) - median(b.timesMs))[0];
  const [our, their] = [fastest(ours), fastest(against)];

  const isSpeedUp = entry.faster !== undefined;
  const ratioOf = (ourMs, theirMs) => (isSpeedUp ? (theirMs * their.parts) / ourMs : ourMs / (theirMs * their.parts));
  const ratio = ratioOf(median(our.timesMs), median(their.timesMs));
  const reaches = (target) => (isSpeedUp ? ratio >= target : ratio <= target);
  return {
    entry,
    our,
    their,
    ratio,
    roundRatios: our.timesMs.map((ms, round) => ratioOf(ms, their.timesMs[round])),
    targetMet: reaches(entry.faster ?? entry.atMost),
    floorMet: entry.floor === undefined ? undefined : reaches(entry.floor),
    scansMet: entry.noMoreScans ? our.scans <= their.scans : undefined,
    peakMet: entry.peakAtMost === undefined ? undefined : our.peakBytes <= entry.peakAtMost * their.peakBytes,
    sizeMet: entry.sizeAtMost === undefined ? undefined : our.validBytes <= entry.sizeAtMost * their.validBytes,
    memoryMet: entry.underBytes === undefined ? undefined : our.peakBytes < entry.underBytes,
  };
}
