// Reads the examples of a page of the manual out of its fenced blocks.
//
// The first `sh` block starts the node, and the others run in order in one shell. What a block prints follows it as `json` or
// `text`. Without either it must print nothing. A `log` block holds consecutive lines of the node's own output.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

export interface Example {
  /** The heading that it stands under. */
  heading: string;
  line: number;
  commands: string;
  output?: { format: "json" | "text"; shown: string };
  log?: string;
}

export interface Page {
  /** The flags of the command that starts the node. */
  flags: string[];
  /** Lines of the banner. */
  banner?: string;
  examples: Example[];
}

export const readManual = (name: string) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), "utf8");

/** A block that would go unchecked is an error. */
export function parsePage(markdown: string): Page {
  const examples: Example[] = [];
  let heading = "";
  let fences = 0;
  for (const { 1: title, 2: language, 3: body, index } of markdown.matchAll(/^#+ ([^\n]*)|^```(\w*)\n(.*?)\n```$/gms)) {
    if (title !== undefined) {
      heading = title;
      continue;
    }
    fences += 2;
    const line = markdown.slice(0, index).split("\n").length;
    const last = examples.at(-1);
    if (language === "sh") examples.push({ heading, line, commands: body });
    else if ((language === "json" || language === "text") && last && !last.output) last.output = { format: language, shown: body };
    else if (language === "log" && last && !last.log) last.log = body;
    else assert.fail(`line ${line}: no command accounts for this block`);
  }
  assert.equal(markdown.match(/```/g)?.length ?? 0, fences, "a fence is indented or is not closed");

  const start = examples.shift();
  assert(start && /^devnode( [\w./:-]+)*$/.test(start.commands), "the first block must start devnode, with no quoting");
  assert(!start.output, "what the node prints goes in a log block");
  return { flags: start.commands.split(" ").slice(1), banner: start.log, examples };
}
