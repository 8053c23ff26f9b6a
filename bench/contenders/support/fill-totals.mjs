// The totals of a filled table, as workloads/gaps.mjs defines them.

export function totalsOfTable(table) {
  const totals = { rows: table.numRows, unfilled: 0, filled: 0, kept: 0 };
  for (const batch of table.batches) {
    const [state, day, price, quantity, filled] = ['state', 'day', 'price', 'quantity', 'filled'].map((name) =>
      batch.getChild(name),
    );
    const { values: bytes, valueOffsets: offsets } = state.data[0];
    for (let i = 0; i < batch.numRows; i++) {
      // Decoding each key would take longer than the transform.
      let key = 0;
      for (let at = offsets[i] + 1; at < offsets[i + 1]; at++) key = 10 * key + bytes[at] - 48;
      const [weight, value] = [1 + ((key + day.get(i)) % 97), filled.get(i)];
      if (value === null) totals.unfilled++;
      totals.filled += weight * Math.round(100 * (value ?? 0));
      totals.kept += weight * (Math.round(100 * (price.get(i) ?? 0)) + quantity.get(i));
    }
  }
  return totals;
}

export async function totalsOfParquet(path) {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  const result = await connection.runAndReadAll(
    `SELECT count(*) AS rows, count(*) - count(filled) AS unfilled, sum(weight * (100 * filled)::BIGINT) AS filled,
       sum(weight * (coalesce(100 * price, 0)::BIGINT + quantity)) AS kept
     FROM (SELECT *, 1 + (state[2:]::INTEGER + day) % 97 AS weight FROM read_parquet($path))`,
    { path },
  );
  connection.closeSync();
  instance.closeSync();
  return Object.fromEntries(Object.entries(result.getRowObjects()[0]).map(([name, total]) => [name, Number(total)]));
}
