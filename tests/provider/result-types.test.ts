// Holds the declared result types to the replies of running providers.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { HERE, PACKAGE, runNode } from "./program.ts";
import { PREFIXES, recordReplies, type Exchange } from "./replies.ts";
import { scratchFolder } from "./scratch.ts";

/** The compiler's complaints about the files, which are empty if they compile. */
function compile(...files: string[]): string {
  const flags = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "--types", "node"];
  const { stdout, stderr, status } = runNode("../node_modules/typescript/bin/tsc", ...flags, ...files);
  return status === 0 ? "" : `${stdout}${stderr}The compiler ended with ${status}.`;
}

/** Compiles lines that may import the package, and shows the start of each line that the compiler refuses. */
function compileLines(lines: string[]): string {
  const folder = scratchFolder();
  symlinkSync(join(HERE, "node_modules"), join(folder, "node_modules"));
  writeFileSync(join(folder, "lines.mts"), lines.join("\n"));
  const complaints = compile(join(folder, "lines.mts"));
  return complaints.replaceAll(/^.*lines\.mts\((\d+),\d+\)/gm, (_, line) => lines[line - 1].slice(0, 100));
}

/** The long hex of code and blobs tells the compiler no more than its start does. Keys stay whole, to stay distinct. */
function literal(value: unknown): string {
  return JSON.stringify(value).replaceAll(/(0x[0-9a-f]{4})[0-9a-f]+(?="(?!:))/g, "$1");
}

/** The methods in the tables of docs/methods.md, which another test keeps equal to those that are registered. */
function documentedMethods(): string[] {
  const page = readFileSync(join(HERE, "../../docs/methods.md"), "utf8");
  const names = (page.match(/^\| `[^|]+/gm) ?? []).flatMap((cell) => cell.match(/[\w*]+/g) ?? []);
  return [...new Set(names.flatMap((name) => PREFIXES.map((prefix) => name.replace("*", prefix))))];
}

test("loose code, exact code and client libraries compile", () => {
  assert.equal(compile("typed/loose.mts", "typed/exact.mts", "typed/clients.mts"), "");
});

test("the result types agree with real replies", async (t) => {
  const exchanges = await recordReplies(t);

  await t.test("every method has been called", () => {
    const called = new Set(exchanges.map(({ method }) => method));
    const uncalled = documentedMethods().filter((method) => !called.has(method));
    assert.deepEqual(uncalled, []);
  });

  // A literal with an extra key, a missing key or a value of another type does not compile.
  await t.test("every method has a type, and each reply is a literal of it", () => {
    const check = ({ dialect, method, params, reply }: Exchange) =>
      `holds(${dialect}.send("${method}", ${literal(params)}))(${literal(reply)});`;
    const lines = [
      `import type { Rpc, TypedProvider } from "devnode";`,
      `declare function holds<T>(result: Promise<T>): (reply: 0 extends 1 & T ? never : T) => void;`,
      ...new Set(exchanges.map(({ dialect }) => `declare const ${dialect}: TypedProvider<"${dialect}">;`)),
      `const all: Record<Rpc.Method, 1> = { ${documentedMethods().map((method) => `${method}: 1`)} };`,
      ...new Set(exchanges.map(check)),
    ];
    assert.equal(compileLines(lines), "");
  });

  await t.test("the name of every optional field occurs in a reply", () => {
    const folder = join(PACKAGE, "src/results");
    const files = readdirSync(folder).filter((file) => file !== "params.ts");
    const optional = files.flatMap((file) => readFileSync(join(folder, file), "utf8").match(/\w+(?=\?:)/g) ?? []);
    const replies = literal(exchanges.map(({ reply }) => reply));
    const unseen = optional.filter((name) => !replies.includes(`"${name}":`));
    assert.deepEqual(unseen, []);
  });
});
