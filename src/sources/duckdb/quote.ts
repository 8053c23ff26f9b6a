export function textLiteral(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  // A NUL would end the statement's text.
  return text.includes('\0') ? `(${quoted.replaceAll('\0', "' || chr(0) || '")})` : quoted;
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** DuckDB takes every path for a glob, so the characters of one are put in brackets. */
export function pathList(paths: readonly string[]): string {
  return `[${paths.map((path) => textLiteral(path.replace(/[*?[]/g, '[$&]'))).join(', ')}]`;
}
