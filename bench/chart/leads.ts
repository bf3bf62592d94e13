// Reads the race's table out of a Markdown page.

export interface Lead {
  work: string;
  lead: number;
}

const HEADING = "## Common work";

/** A row without a lead, as when no peer finished, is left out. */
export function readLeads(page: string): Lead[] {
  const section = page.split(/^(?=## )/m).find((part) => part.split("\n")[0]?.trim() === HEADING) ?? "";
  const table = /(^\|.*\n?)+/m.exec(section)?.[0].trim() ?? "";
  const [head = [], , ...rows] = table.split("\n").map((line) => line.split("|").slice(1, -1).map((cell) => cell.trim()));
  const column = head.indexOf("Lead");
  const leads = rows
    .map((cells) => ({ work: cells[0]?.replaceAll("`", "") ?? "", lead: Number(/^([\d.]+)×/.exec(cells[column] ?? "")?.[1]) }))
    .filter(({ lead }) => lead > 0);
  if (!leads.length) throw new Error(`no table with a Lead column follows "${HEADING}"`);
  return leads;
}
