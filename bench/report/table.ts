// Markdown tables, printed a row at a time so that a long run shows its progress.

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHead(caption: string, ...columns: string[]): void {
  console.log(`\n${caption}\n`);
  printRow(...columns);
  printRow(...columns.map(() => "---"));
}
