// The ways into the package: import, require, types and the command.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { test } from "node:test";
import { freePort } from "../harness/ports.ts";
import { until } from "../harness/until.ts";
import { CLI, printedBy, runNode } from "./program.ts";

test("import and require give the same functions, by name and as the default", () => {
  const script = `const [required, imported] = [require("devnode"), await import("devnode")];
    for (const name of ["provider", "server"]) {
      const forms = [required[name], required.default[name], imported[name], imported.default[name]];
      console.log(typeof forms[0], new Set(forms).size);
    }
    console.log(required.__esModule, Object.keys(required).filter((name) => !(name in imported)).length)`;
  assert.equal(printedBy(script), "function 1\nfunction 1\ntrue 0");
});

test("code written against Ganache's types compiles, as ESM and as CommonJS", () => {
  const tsc = "../node_modules/typescript/bin/tsc";
  const { stdout, status } = runNode(
    tsc,
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--types",
    "node",
    "typed/user.mts",
    "typed/user.cts",
  );
  assert.deepEqual([stdout, status], ["", 0]);
});

test("a platform without a build is named, at the first use", () => {
  const script = `Object.defineProperty(process, "arch", { value: "abacus" });
    const { provider } = require("devnode");
    try { provider() } catch (error) { console.log(error.message) }`;
  assert.match(printedBy(script), new RegExp(`no build for ${process.platform}-abacus, only for .*${process.arch}`));
});

test("the command passes on arguments, output and the exit code", () => {
  const [right, wrong] = [runNode(CLI, "--version"), runNode(CLI, "--nonesuch")];
  assert.deepEqual(
    [right.status, right.stdout],
    [0, `devnode ${createRequire(import.meta.url)("devnode/package.json").version}\n`],
  );
  assert.equal(wrong.status, 2);
  assert.match(wrong.stderr, /--nonesuch/);
});

for (const [signal, ending] of [
  ["SIGINT", [0, null]],
  ["SIGTERM", [0, null]],
  ["SIGHUP", [null, "SIGHUP"]],
] as const) {
  test(`the command passes on ${signal}, and ends as the binary does`, async (t) => {
    const port = await freePort();
    const child = spawn(process.execPath, [CLI, "--port", String(port)], { stdio: ["ignore", "pipe", "inherit"] });
    t.after(() => child.kill());
    let printed = "";
    child.stdout.on("data", (chunk) => (printed += chunk));
    await until(() => printed.includes(`:${port}`));
    child.kill(signal);
    assert.deepEqual(await once(child, "exit"), ending);
    await assert.rejects(fetch(`http://127.0.0.1:${port}`));
  });
}
