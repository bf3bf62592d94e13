// The debugger's local variables at every stop of "into", in every open frame, beside the values in programs.ts.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import type { RunningNode } from "../harness/node.ts";
import { SOLIDITY_BUILDS } from "./builds.ts";
import { withDevnode } from "./devnode.ts";
import { PROGRAMS } from "./programs.ts";
import { LINES, type Moment } from "./timeline.ts";

interface Local {
  name: string;
  value: unknown;
  unknown: string | null;
}

interface State {
  frames: { name: string; place: { line: number } | null }[];
  locals: Local[];
}

/** One frame at one stop. */
interface View extends Omit<Moment, "variables"> {
  step: number;
  isInnermost: boolean;
  locals: Local[];
}

async function viewsOf(node: RunningNode, hash: string): Promise<View[]> {
  const views: View[] = [];
  const { firstStep } = await node.rpc<{ firstStep: number }>("devnode_debugOpen", hash);
  let stop = { step: firstStep, reason: "step" };
  while (stop.reason !== "end") {
    const { step } = stop;
    const { frames } = await node.rpc<State>("devnode_debugState", hash, step);
    for (const [index, { name, place }] of frames.entries()) {
      const { locals } = await node.rpc<State>("devnode_debugState", hash, step, index);
      const depth = frames.slice(index).filter((frame) => frame.name === name).length;
      views.push({ step, name: name.replace("Locals.", ""), depth, line: place?.line ?? 0, isInnermost: index === 0, locals });
    }
    stop = await node.rpc("devnode_debugMove", hash, step, { motion: "into" });
    assert.ok(stop.step > step || stop.reason === "end", `"into" does not move on from step ${step}`);
  }
  return views;
}

const onTheWire = (value: unknown): unknown => JSON.parse(JSON.stringify(value, (_, part) => (typeof part === "number" ? String(part) : part)));
const isKnown = (local: Local): boolean => local.unknown === null;

/** Whether the values that `view` gives are those of `moment`. */
function agrees(view: View, { line, name, depth, variables }: Moment): boolean {
  const isRight = (local: Local): boolean => local.name in variables && isDeepStrictEqual(local.value, onTheWire(variables[local.name]));
  return view.line === line && view.name === name && view.depth === depth && view.locals.filter(isKnown).every(isRight);
}

function isComplete({ locals }: View, { variables }: Moment): boolean {
  return locals.length === Object.keys(variables).length && locals.every(isKnown);
}

function describe({ step, name, depth, line, locals }: View): string {
  const values = locals.map((local) => `${local.name}=${isKnown(local) ? JSON.stringify(local.value) : "?"}`);
  return `step ${step}, ${name} at depth ${depth}, line ${line} \`${LINES[line - 1]?.trim()}\`: ${values.join(" ")}`;
}

function wrongValues(views: View[], moments: Moment[]): string[] {
  return views
    .filter((view) => view.locals.some(isKnown) && !moments.some((moment) => agrees(view, moment)))
    .map((view) => `wrong: ${describe(view)}`);
}

/** What a plain build must not have: a variable that is unknown or absent, a stop out of order, or a statement without a stop. */
function gaps(views: View[], moments: Moment[]): string[] {
  const found: string[] = [];
  let reached = 0;
  for (const view of views) {
    // Only a function's first stop may lack its results, and there it is the innermost frame.
    const fits = (moment: Moment): boolean => agrees(view, moment) && isComplete(view, moment) && (view.isInnermost || !moment.isEntry);
    if (!moments.some((moment) => moment.line === view.line)) continue;
    if (!moments.some(fits)) {
      found.push(`incomplete: ${describe(view)}`);
    } else if (view.isInnermost) {
      const next = moments.findIndex((moment, index) => index >= reached && fits(moment));
      if (next < 0) found.push(`out of order: ${describe(view)}`);
      reached = Math.max(reached, next);
    }
  }
  const statements = new Set(moments.map(({ line }) => line).filter((line) => /[^_];$/.test(LINES[line - 1])));
  for (const line of statements) {
    if (!views.some((view) => view.isInnermost && view.line === line)) found.push(`no stop: line ${line} \`${LINES[line - 1].trim()}\``);
  }
  return found;
}

const table: Record<string, { stops: number; values: number; known: number }> = {};
after(() => console.table(table));

for (const build of SOLIDITY_BUILDS) {
  test(`${build.name}: every local is ${build.isPlain ? "known and right" : "right or marked unknown"}`, () =>
    withDevnode(build, async (node, deployment) => {
      const faults: string[] = [];
      const seen: View[] = [];
      for (const { call, args, moments } of PROGRAMS) {
        const { hash } = await deployment.send({ contract: "Locals", call, args });
        const views = await viewsOf(node, hash);
        seen.push(...views.filter((view) => view.isInnermost));
        if (!views.some((view) => view.name === call)) faults.push(`no stop in ${call}`);
        faults.push(...wrongValues(views, moments), ...(build.isPlain ? gaps(views, moments) : []));
      }
      const locals = seen.flatMap((view) => view.locals);
      table[build.name] = { stops: seen.length, values: locals.length, known: locals.filter(isKnown).length };
      if (faults.length > 0) assert.fail(faults.join("\n"));
    }));
}
