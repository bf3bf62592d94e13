// Each flag that Ganache, Anvil and `hardhat node` list in their help must be known to devnode in that dialect.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { newFolder } from "../harness/folders.ts";
import { foundryProgram } from "../harness/foundry.ts";
import { BINARY } from "../harness/node.ts";

const MODULES = fileURLToPath(new URL("node_modules", import.meta.url));
const script = (name: string) => join(MODULES, ".bin", name);

function run(program: string, args: string[], cwd?: string): string {
  const { stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8", timeout: 60_000 });
  return stripVTControlCharacters(stdout + stderr);
}

/** The global options that follow are those of Hardhat's task runner, and not of its node. */
function hardhatHelp(): string {
  const project = newFolder();
  writeFileSync(join(project, "package.json"), `{ "type": "module" }`);
  writeFileSync(join(project, "hardhat.config.js"), "export default {};");
  symlinkSync(MODULES, join(project, "node_modules"));
  return run(process.execPath, [script("hardhat"), "node", "--help"], project).split("GLOBAL OPTIONS:")[0];
}

const HELP = {
  anvil: () => run(foundryProgram(import.meta.url, "anvil"), ["--help"]),
  ganache: () => run(process.execPath, [script("ganache"), "--help"]),
  hardhat: hardhatHelp,
};

/** Finds the lists of flags that begin a line, or follow the word "aliases". */
function flagsIn(help: string): string[] {
  const lists = help.match(/(?<=^ {2,6}|aliases: )--?[^\s,\]-][^\s,\]]*(, -[^\s,\]]+)*/gm) ?? [];
  return [...new Set(lists.flatMap((list) => list.replace("...", "").split(", ")))];
}

/** An unknown flag is reported before a bad value, and the bad port keeps a node from starting. */
function isUnknown(dialect: string, flag: string): boolean {
  return run(BINARY, ["--compat", dialect, "--port=none", flag], newFolder()).includes(`unexpected argument '${flag}'`);
}

for (const [dialect, readHelp] of Object.entries(HELP)) {
  test(`devnode knows every flag of ${dialect}`, () => {
    const flags = flagsIn(readHelp());
    assert.ok(flags.includes("--port"), `the help was not understood: ${flags}`);
    assert.ok(isUnknown(dialect, "--no-such-flag"));
    assert.deepEqual(flags.filter((flag) => isUnknown(dialect, flag)), []);
  });
}
