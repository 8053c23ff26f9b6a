/** Lines of prose, then tables, for a terminal. */
export function asText(lines, tables) {
  const table = (entry) => [entry.title, ...padded(entry).map((cells) => cells.join('  ').trimEnd())].join('\n');
  return ['', ...lines, ...tables.map((entry) => `\n${table(entry)}`)].join('\n');
}

/** The same for a page of the manual, where the last table, the summary, comes first. */
export function asMarkdown(lines, tables) {
  const sections = tables.toReversed().map((table) => {
    const [header, ...rows] = padded(table);
    const rule = header.map(({ length }, column) =>
      (table.rightAligned?.includes(column) ? ':' : '').padStart(length, '-'),
    );
    return [`## ${table.title}`, '', ...[header, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`)].join('\n');
  });
  return `${[lines.map((line) => `- ${line}`).join('\n'), ...sections].join('\n\n')}\n`;
}

function padded({ header, rows, rightAligned = [] }) {
  const lines = [header, ...rows];
  const widths = header.map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  const pad = (cell, column) =>
    rightAligned.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return lines.map((cells) => cells.map(pad));
}
