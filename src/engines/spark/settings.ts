/** Set on our own session, so that no default of the cluster can change a result. */
export const SETTINGS: Readonly<Record<string, string>> = {
  // An overflow is an error, and never a null or a wrapped number.
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.storeAssignmentPolicy': 'ANSI',
  'spark.sql.ansi.enforceReservedKeywords': 'false',
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.timestampType': 'TIMESTAMP_LTZ',
  'spark.sql.caseSensitive': 'false',
  'spark.sql.variable.substitute': 'false',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.parser.quotedRegexColumnNames': 'false',
  'spark.sql.icu.caseMappings.enabled': 'true',
  'spark.sql.variant.allowDuplicateKeys': 'true',
  // Results come as plain Arrow.
  'spark.sql.execution.arrow.compression.codec': 'none',
  // A file that cannot be read must never count as one that passed.
  'spark.sql.files.ignoreCorruptFiles': 'false',
  'spark.sql.files.ignoreMissingFiles': 'false',
  // Other programs read Spark's own INT96 as a time with no zone.
  'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MICROS',
  // To replace a table is to replace all its partitions.
  'spark.sql.sources.partitionOverwriteMode': 'static',
  // A Parquet column has the type that its file gives it.
  'spark.sql.parquet.binaryAsString': 'false',
  'spark.sql.parquet.inferTimestampNTZ.enabled': 'true',
  'spark.sql.legacy.parquet.nanosAsLong': 'false',
};

/** Pipelines have a session of their own, since this one rules out WITH RECURSIVE. */
export const PIPELINE_SETTINGS: Readonly<Record<string, string>> = {
  // Spark misses the cache of a plan that has a WITH clause when it is read under another, and silently runs it again.
  'spark.sql.legacy.inlineCTEInCommands': 'true',
};
