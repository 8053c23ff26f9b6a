import { fileURLToPath } from 'node:url';

function node(script, format, options = {}) {
  const path = fileURLToPath(new URL(`contenders/${script}.mjs`, import.meta.url));
  return { command: [process.execPath, path], format, options };
}

/** By name: the command that starts a contender, the format of the file that it is given, and its options. */
export const contenders = {
  local: node('fugato', 'arrow', { engine: 'local', form: 'table' }),
  'local-objects': node('fugato', 'arrow', { engine: 'local', form: 'objects' }),
  'local-parquet': node('fugato', 'parquet', { engine: 'local', form: 'path' }),
  parallel: node('fugato', 'arrow', { engine: 'parallel', form: 'table' }),
  'parallel-shared': node('fugato', 'arrow', { engine: 'parallel', form: 'shared' }),
  'parallel-parquet': node('fugato', 'parquet', { engine: 'parallel', form: 'path' }),
  'duckdb-parquet': node('fugato', 'parquet', { engine: 'duckdb', form: 'path' }),
  'duckdb-csv': node('fugato', 'csv', { engine: 'duckdb', form: 'path' }),

  ajv: node('ajv', 'arrow'),
  zod: node('zod', 'arrow', { compile: false }),
  'zod-compiled': node('zod', 'arrow', { compile: true }),
  polars: node('polars', 'arrow', { engine: 'in-memory' }),
  'polars-streaming': node('polars', 'arrow', { engine: 'streaming' }),
  'sql-parquet': node('sql', 'parquet'),
  'sql-csv': node('sql', 'csv'),
};
