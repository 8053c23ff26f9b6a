/**
 * The command sets this. No caller can then hand over a DuckDB connection, so the bundle may load its own joined copy of
 * DuckDB's driver, which starts much sooner than the package's hundred files.
 */
export const startup = { isCommand: false };
