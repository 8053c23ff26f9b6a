import type { DuckDBConnection } from '@duckdb/node-api';
import { entry } from '../../core/memo.js';
import type { TableFile } from '../files/table-file.js';
import type { SourceFile } from '../files/source-file.js';
import { checkHeader } from '../header.js';
import { unreadable, type OpenRequest } from '../request.js';
import { fileDatabase } from './database.js';
import { pathList } from './quote.js';
import { describe, firstLine, streamBatches } from './stream.js';
import { typeName } from './values.js';

/** Columns of these names would hide those by which DuckDB numbers the rows. */
const RESERVED = /^file_(?:index|row_number)$/i;

/** DuckDB's other threads decode this far ahead while a batch is judged. */
const READ_AHEAD = '32MB';

export function parquetQuery(path: string): string {
  return `SELECT * FROM read_parquet(${pathList([path])}, hive_partitioning = false)`;
}

type SchemaNode = [name: string, children: number | bigint | null, ...details: unknown[]];

/** The schema is a tree, written depth first, and the columns are the root's children. */
function topNames(nodes: readonly SchemaNode[]): string[] {
  const names: string[] = [];
  let inside = 0;
  for (const [name, children] of nodes.slice(1)) {
    if (inside === 0) names.push(name);
    else inside--;
    inside += Number(children ?? 0);
  }
  return names;
}

async function readFooters(
  connection: DuckDBConnection,
  files: readonly SourceFile[],
): Promise<Map<string, { rows: number; nodes: SchemaNode[] }>> {
  const list = pathList(files.map(({ path }) => path));
  try {
    const counts = await connection.runAndReadAll(`SELECT file_name, num_rows FROM parquet_file_metadata(${list})`);
    const footers = new Map(
      counts.getRows().map(([path, rows]) => [path as string, { rows: Number(rows), nodes: [] as SchemaNode[] }]),
    );
    const details = 'name, num_children, type, repetition_type, converted_type, scale, precision, logical_type';
    const nodes = await connection.runAndReadAll(`SELECT file_name, ${details} FROM parquet_schema(${list})`);
    for (const [path, ...node] of nodes.getRows()) footers.get(path as string)!.nodes.push(node as SchemaNode);
    return footers;
  } catch (cause) {
    // DuckDB's message does not always say which file it was.
    if (files.length > 1) for (const file of files) await readFooters(connection, [file]);
    throw unreadable(`${files[0]!.label} is a Parquet file that is cut off or damaged: ${firstLine(cause)}`, cause);
  }
}

export function openParquetInDuckDb(files: readonly SourceFile[], request: OpenRequest): Promise<TableFile[]> {
  return fileDatabase.withConnection(async (connection) => {
    const footers = await readFooters(connection, files);
    const namings = new Map<string, Promise<Record<'names' | 'storedTypes', Map<string, string>>>>();
    const opened: TableFile[] = [];
    for (const file of files) {
      const { rows, nodes } = footers.get(file.path)!;
      const columns = topNames(nodes);
      checkHeader(file.label, columns, request);
      const layout = JSON.stringify(nodes.slice(1).map((node) => node.map(String)));
      const { names, storedTypes } = await entry(namings, layout, async () => {
        const described = await describe(connection, parquetQuery(file.path)).catch((cause: unknown) => {
          throw unreadable(`${file.label} could not be read: ${firstLine(cause)}`, cause);
        });
        return {
          names: new Map(columns.map((name, i) => [name, described[i]![0]])),
          storedTypes: new Map(columns.map((name, i) => [name, typeName(described[i]![1])])),
        };
      });
      const query = { label: file.label, text: parquetQuery(file.path), rowCount: rows, names };
      opened.push({
        file,
        columns,
        rowCount: rows,
        storedTypes,
        notes: [],
        inPlace: columns.some((name) => RESERVED.test(name))
          ? 'it has a column that DuckDB reserves'
          : { kind: 'parquet', header: columns, layout },
        async *batches(wanted) {
          const [own, disconnect] = await fileDatabase.connect();
          try {
            await own.run(`SET streaming_buffer_size = '${READ_AHEAD}'`);
            yield* streamBatches(own, query, wanted);
          } finally {
            disconnect();
          }
        },
      });
    }
    return opened;
  });
}
