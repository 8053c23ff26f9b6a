import { DuckDBInstance, quotedIdentifier, quotedString } from '@duckdb/node-api';
import { Type } from 'apache-arrow';

const TEXT = { sql: 'VARCHAR', append: (appender, value) => appender.appendVarchar(value) };
const TYPES = {
  [Type.Int]: { sql: 'INTEGER', append: (appender, value) => appender.appendInteger(value) },
  [Type.Float]: { sql: 'DOUBLE', append: (appender, value) => appender.appendDouble(value) },
  [Type.Utf8]: TEXT,
  [Type.Dictionary]: TEXT,
};

/** Writes an Arrow table as Parquet or CSV, with DuckDB's default settings. */
export async function writeWithDuckdb(table, path, format) {
  const columns = table.schema.fields.map(({ name, typeId }) => ({
    ...TYPES[typeId],
    name,
    values: table.getChild(name)[Symbol.iterator](),
  }));
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  const definitions = columns.map(({ name, sql }) => `${quotedIdentifier(name)} ${sql}`);
  await connection.run(`CREATE TABLE input (${definitions.join(', ')})`);

  const appender = await connection.createAppender('input');
  for (let row = table.numRows; row > 0; row--) {
    for (const { values, append } of columns) {
      const { value } = values.next();
      if (value === null) appender.appendNull();
      else append(appender, value);
    }
    appender.endRow();
  }
  appender.closeSync();

  await connection.run(`COPY input TO ${quotedString(path)} (FORMAT ${format})`);
  connection.closeSync();
  instance.closeSync();
}
