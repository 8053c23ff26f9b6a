import * as fg from '../../dist/index.js';

/** The one list of engines. A test that is about one kind of engine names it by its role. */
export const ENGINES = ['local', 'parallel', 'duckdb'];
export const [IN_THREAD, THREADED, SQL] = ENGINES;

const sqlEngine = fg.engine(SQL);

/**
 * Validates on the SQL engine, which quietly falls back to our own readers and kernels, and so can hide a fault in its
 * SQL. `inPlace` is true only if the database alone read the data.
 */
export async function validateInSql(schema, data, options) {
  let inPlace = true;
  const watched = (frame) =>
    Object.assign(Object.create(frame), {
      batches(columns) {
        inPlace = false;
        return frame.batches(columns);
      },
    });
  const run = (plan, frame, context) => {
    const frames = new Map([...context.frames].map(([name, other]) => [name, watched(other)]));
    return sqlEngine.run(plan, watched(frame), { ...context, frames });
  };
  const engine = { name: SQL, run };
  const report = await schema.validate(data, { ...options, engine });
  return { report, inPlace };
}

/** Why checks left the engine that was asked for. */
export const handedOver = (report) => report.run.notes.filter((note) => note.includes('calling thread'));
