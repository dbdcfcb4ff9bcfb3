/** Pads the cells, so that the table reads well in a terminal too. */
export function table([headings, ...body]: string[][]): string {
  const widths = headings.map((heading, i) =>
    Math.max(heading.length, ...body.map((row) => row[i].length))
  );
  return [headings, widths.map((width) => "-".repeat(width)), ...body]
    .map((row) => `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`)
    .join("\n");
}
