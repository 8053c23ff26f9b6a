/** DuckDB would otherwise download an extension that a query needs. */
export const NO_INSTALLS = { autoinstall_known_extensions: 'false', autoload_known_extensions: 'false' };
