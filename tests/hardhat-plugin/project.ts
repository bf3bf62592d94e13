// A Hardhat project in a temporary folder: the files of project/ and of v2/ or v3/, with the plugin installed.
import assert from "node:assert/strict";
import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { newFolder } from "../harness/folders.ts";
import type { Json } from "./probes/chain.ts";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export type Variables = Record<string, string>;

export interface Command {
  process: ChildProcessWithoutNullStreams;
  /** Everything that it has printed so far, on both streams. */
  output(): string;
}

export class Project {
  readonly folder: string;

  constructor(readonly major: 2 | 3) {
    // The plugin is hoisted above the project, as in a workspace.
    const workspace = newFolder();
    for (const entry of ["package.json", "dist"])
      cpSync(here(`../../packages/hardhat-devnode/${entry}`), join(workspace, "node_modules/hardhat-devnode", entry), { recursive: true });
    symlinkSync(here("../../packages/devnode"), join(workspace, "node_modules/devnode"));

    this.folder = join(workspace, "shop");
    for (const source of ["project", `v${major}`])
      cpSync(here(source), this.folder, { recursive: true, filter: (path) => basename(path) !== "node_modules" });
    symlinkSync(here(`v${major}/node_modules`), join(this.folder, "node_modules"));
  }

  readJson(path: string): Json {
    return JSON.parse(readFileSync(join(this.folder, path), "utf8"));
  }

  /** Starts `hardhat`, with the words of `line` as its arguments. */
  start(line: string, variables: Variables = {}): Command {
    // With NODE_TEST_CONTEXT, Hardhat's runner for node:test would take itself for a part of this test. Under CI it asks nothing.
    const env = { ...process.env, NODE_TEST_CONTEXT: undefined, CI: "true", HARDHAT_DEVNODE: "", ...variables };
    const child = spawn(process.execPath, ["node_modules/.bin/hardhat", ...line.split(" ")], { cwd: this.folder, env });
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk: Buffer) => (printed += chunk.toString()));
    return { process: child, output: () => stripVTControlCharacters(printed) };
  }

  /** Runs `hardhat` to its end, checks its exit code, and returns its output. */
  async run(line: string, variables: Variables = {}, exitCode = 0): Promise<string> {
    const command = this.start(line, variables);
    const [code] = await once(command.process, "close");
    assert.equal(code, exitCode, `hardhat ${line} exited with ${code}:\n${command.output()}`);
    return command.output();
  }
}
