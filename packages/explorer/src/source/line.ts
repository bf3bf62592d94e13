import { h, span, type Child } from "../ui/dom.ts";
import type { Token } from "./tokens.ts";

/** What a view adds to one line of source. */
export interface LineMarks {
  /** Classes for the whole line. */
  tone?: string | undefined;
  /** The line that the view is about. It is scrolled into sight. */
  current?: boolean;
  /** The columns to stress, from 1, with the end exclusive. */
  range?: [from: number, to: number] | undefined;
  /** Whether the line has a breakpoint. Without this it cannot have one. */
  breakpoint?: boolean | undefined;
  /** A figure beside the line's number. */
  figure?: string;
  /** From 0 to 1: how much of the figure's cell is filled. */
  share?: number;
  /** Words after the code. */
  remark?: string | undefined;
}

/** The node counts columns in characters, where JavaScript counts UTF-16 units. */
function between(tokens: Token[], from: number, to: number): Child {
  let column = 1;
  return tokens.map(({ kind, text }) => {
    const characters = [...text];
    const part = characters.slice(Math.max(from - column, 0), Math.max(to - column, 0)).join("");
    column += characters.length;
    return kind && part ? span(kind, part) : part;
  });
}

function code(tokens: Token[], range: LineMarks["range"]): Child {
  if (!range) return between(tokens, 1, Infinity);
  const indent = /^\s*/.exec(tokens[0]?.text ?? "")?.[0].length ?? 0;
  const [from, to] = [Math.max(range[0], indent + 1), Math.max(range[1], indent + 1)];
  return [between(tokens, 1, from), h("mark", {}, between(tokens, from, to)), between(tokens, to, Infinity)];
}

function lineNumber(line: number, breakpoint: boolean | undefined): HTMLElement {
  if (breakpoint === undefined) return span("line-number", String(line));
  const state = { "aria-label": `Breakpoint at line ${line}`, "aria-pressed": String(breakpoint), "data-breakpoint": String(line) };
  // The debugger's keys reach these, so Tab need not pass through every one.
  return h("button", { type: "button", class: "line-number", tabindex: "-1", ...state }, String(line));
}

export function sourceLine(line: number, tokens: Token[], { tone, current, range, breakpoint, figure, share, remark }: LineMarks): HTMLElement {
  const cell = figure !== undefined && span("figure", figure);
  if (cell && share) cell.style.setProperty("--share", `${share * 100}%`);
  const text = h("div", { class: "text" }, h("code", {}, code(tokens, range)), remark && span("remark", remark));
  return h("div", { class: `row ${tone ?? ""}`, "data-line": String(line), "aria-current": current && "location" }, lineNumber(line, breakpoint), cell, text);
}
