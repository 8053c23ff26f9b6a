// The page's own script starts the work, since what Playwright evaluates is exempt from the page's policy.
import './in-memory.mjs';

globalThis.outcome = globalThis.app[globalThis.location.hash.slice(1)]();
