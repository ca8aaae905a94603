/** A Markdown table with padded columns, so that it also reads well in a terminal. */
export function markdownTable(header: string[], rows: (string | number)[][]): string {
  const cells = [header, ...rows].map((row) => row.map((cell) => String(cell).replaceAll("|", "\\|")));
  const widths = header.map((_, j) => Math.max(3, ...cells.map((row) => row[j]?.length ?? 0)));
  cells.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  return cells
    .map((row) => `| ${widths.map((width, j) => (row[j] ?? "").padEnd(width)).join(" | ")} |`)
    .join("\n");
}

/** Milliseconds to three figures, in µs, ms or s. */
export function formatTime(milliseconds: number): string {
  const rounded = Number(milliseconds.toPrecision(3));
  if (rounded < 0.1) return `${(rounded * 1000).toPrecision(3)} µs`;
  return rounded < 1000 ? `${rounded.toPrecision(3)} ms` : `${Number((rounded / 1000).toPrecision(3))} s`;
}

/** Our time against a peer's, as "2.5× faster" or "3.0× slower". */
export function formatRatio(ours: number, peer: number): string {
  return ours <= peer ? `${(peer / ours).toFixed(1)}× faster` : `${(ours / peer).toFixed(1)}× slower`;
}

/** Prints the tables that `args` name, or all of them. */
export function printTables(tables: Record<string, () => string>, args: string[]): void {
  const chosen = Object.keys(tables).filter((name) => args.includes(name));
  for (const name of chosen.length > 0 ? chosen : Object.keys(tables)) console.log(`${tables[name]()}\n`);
}
