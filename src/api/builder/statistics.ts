// The options of each statistic, as the builder types them.
type None = unknown;

export interface ColumnStatistics {
  sum: None;
  mean: None;
  min: None;
  max: None;
  std: { readonly population?: boolean };
  variance: { readonly population?: boolean };
}

export interface TableStatistics {
  rowCount: None;
}
