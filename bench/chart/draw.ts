// Leads as bars that grow from 1×, on a log scale.
import { times } from "../report/figures.ts";
import type { Lead } from "./leads.ts";

const TITLE = "devnode's lead over the better of Anvil and Hardhat (log scale)";
const [WIDTH, LEFT, RIGHT, TOP, ROW, BAR] = [870, 460, 810, 48, 26, 16];

// It has its own background, because an image follows the system's scheme and the page around it may not.
const STYLE = `
    svg { --paper: #fff; --ink: #1f2328; --grid: #d8dee4; --ahead: #1f6feb; --behind: #bc4c00; }
    @media (prefers-color-scheme: dark) { svg { --paper: #0d1117; --ink: #e6edf3; --grid: #30363d; --ahead: #58a6ff; --behind: #f0883e; } }
    text { font: 13px system-ui, sans-serif; fill: var(--ink); dominant-baseline: central; }
    .strong { font-weight: 600; }
    .lead { stroke: var(--paper); stroke-width: 4; paint-order: stroke; }
  `;

const escape = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** The 1, 2 and 5 of each decade, as far as is needed to take in 1× and every lead. */
function ticksFor(leads: number[]): number[] {
  const all = [-2, -1, 0, 1, 2, 3, 4].flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));
  const first = all.findLastIndex((tick) => tick <= Math.min(1, ...leads));
  return all.slice(first, all.findIndex((tick) => tick >= Math.max(2, ...leads)) + 1);
}

export function draw(leads: Lead[]): string {
  const ticks = ticksFor(leads.map(({ lead }) => lead));
  const [least, most] = [Math.min(...ticks), Math.max(...ticks)];
  const x = (lead: number) => Math.round(LEFT + ((RIGHT - LEFT) * Math.log(lead / least)) / Math.log(most / least));
  const bottom = TOP + leads.length * ROW;
  const height = bottom + 36;

  const rule = (tick: number, colour: string) => `<path d="M${x(tick)} ${TOP}V${bottom + 4}" style="stroke: var(--${colour})"/>`;
  const label = (tick: number) => `<text x="${x(tick)}" y="${bottom + 17}" text-anchor="middle"${tick === 1 ? ' class="strong">1× (even)' : `>${tick}×`}</text>`;
  const rows = leads.flatMap(({ work, lead }, index) => {
    const [y, start, end] = [TOP + index * ROW + ROW / 2, x(Math.min(1, lead)), x(Math.max(1, lead))];
    return [
      `<text x="${LEFT - 12}" y="${y}" text-anchor="end">${escape(work)}</text>`,
      `<rect x="${start}" y="${y - BAR / 2}" width="${end - start}" height="${BAR}" style="fill: var(--${lead < 1 ? "behind" : "ahead"})"/>`,
      `<text x="${end + 6}" y="${y}" class="strong lead">${times(lead)}</text>`,
    ];
  });
  const parts = [
    `<title>${TITLE}</title>`,
    `<style>${STYLE}</style>`,
    `<rect width="${WIDTH}" height="${height}" rx="6" style="fill: var(--paper)"/>`,
    `<text x="${WIDTH / 2}" y="24" text-anchor="middle" class="strong">${TITLE}</text>`,
    ...ticks.flatMap((tick) => [rule(tick, tick === 1 ? "ink" : "grid"), label(tick)]),
    ...rows,
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">\n  ${parts.join("\n  ")}\n</svg>\n`;
}
