import fc from 'fast-check';

/** Properties are seeded. To look further, set FUGATO_TEST_SEED, and FUGATO_TEST_SCALE to multiply the runs. */
const seed = Number(process.env.FUGATO_TEST_SEED ?? 1);
const scale = Number(process.env.FUGATO_TEST_SCALE ?? 1);

/** Shrinking a case that runs on every engine takes minutes, so FUGATO_TEST_SHRINK must ask for it. */
export const runs = (count) => ({
  seed,
  numRuns: Math.ceil(count * scale),
  endOnFailure: !process.env.FUGATO_TEST_SHRINK,
});

/** Many values at once, for a property that judges them as the rows of one frame. */
export const sample = (arbitrary, count) => fc.sample(arbitrary, runs(count));

export const textFrom = (parts, maxLength) =>
  fc.array(fc.constantFrom(...parts), { maxLength }).map((chosen) => chosen.join(''));
