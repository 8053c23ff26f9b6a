import type { DataType, Decimal, Dictionary, Field, Float, Int, Timestamp } from 'apache-arrow';
import { TypeId } from '../arrow/shapes.js';
import { quoteName } from '../duckdb/quote.js';

const INTS: Readonly<Record<number, string>> = { 8: 'TINYINT', 16: 'SMALLINT', 32: 'INTEGER', 64: 'BIGINT' };
const BINARY_TYPES: readonly number[] = [TypeId.Binary, TypeId.FixedSizeBinary, TypeId.LargeBinary];
const [DOUBLE_PRECISION, NANOSECONDS] = [2, 3];

/** DuckDB's name for an Arrow type. Undefined where only the values can tell. */
export function sqlTypeOfArrow(type: DataType): string | undefined {
  const children = (type.children as Field<DataType>[] | null) ?? [];
  const inner = (fields: readonly Field<DataType>[]): string[] | undefined => {
    const types = fields.map((field) => sqlTypeOfArrow(field.type));
    return types.includes(undefined) ? undefined : (types as string[]);
  };
  switch (Number(type.typeId)) {
    case TypeId.Dictionary:
      return sqlTypeOfArrow((type as Dictionary<DataType>).dictionary);
    case TypeId.Int:
      return `${(type as Int).isSigned ? '' : 'U'}${INTS[(type as Int).bitWidth]}`;
    case TypeId.Float:
      return Number((type as Float).precision) === DOUBLE_PRECISION ? 'DOUBLE' : 'FLOAT';
    case TypeId.Utf8:
    case TypeId.LargeUtf8:
      return 'VARCHAR';
    case TypeId.Bool:
      return 'BOOLEAN';
    case TypeId.Decimal: {
      const { precision, scale } = type as Decimal;
      return precision <= 38 && scale >= 0 && scale <= precision ? `DECIMAL(${precision}, ${scale})` : undefined;
    }
    case TypeId.Date:
      return 'DATE';
    case TypeId.Timestamp:
      if ((type as Timestamp).timezone) return 'TIMESTAMPTZ';
      return Number((type as Timestamp).unit) === NANOSECONDS ? 'TIMESTAMP_NS' : 'TIMESTAMP';
    case TypeId.List:
    case TypeId.LargeList:
    case TypeId.FixedSizeList:
      return inner(children)?.[0]?.concat('[]');
    case TypeId.Struct: {
      const types = inner(children);
      return types && `STRUCT(${types.map((own, i) => `${quoteName(children[i]!.name)} ${own}`).join(', ')})`;
    }
    case TypeId.Map: {
      const types = inner(children[0]!.type.children as Field<DataType>[]);
      return types && `MAP(${types.join(', ')})`;
    }
    default:
      return BINARY_TYPES.includes(Number(type.typeId)) ? 'BLOB' : undefined;
  }
}
