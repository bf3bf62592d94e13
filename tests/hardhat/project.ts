// Runs Hardhat's command line in project/, against a node of its own.
import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import path from "node:path";
import { after } from "node:test";
import { promisify } from "node:util";
import { newFolder } from "../harness/folders.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";

const CLI = createRequire(import.meta.url).resolve("hardhat/internal/cli/bootstrap.js");

export interface Project {
  node: RunningNode;
  hardhat(...args: string[]): Promise<unknown>;
  /** A JSON file that Hardhat wrote to the build folder. */
  readBuilt<T>(file: string): Promise<T>;
}

/** The node and the build folder last until the file's tests end. */
export async function openProject(): Promise<Project> {
  const node = await startDevnode("--compat", "hardhat");
  const build = newFolder();
  after(() => node.stop());

  // Under CI, and with an empty home, Hardhat asks nothing and reports nothing.
  const env = { PATH: process.env.PATH, HOME: build, CI: "true", BUILD_FOLDER: build, NODE_URL: node.http };
  const cwd = new URL("project", import.meta.url);
  return {
    node,
    hardhat: (...args) => promisify(execFile)(process.execPath, [CLI, ...args], { cwd, env }),
    readBuilt: async (file) => JSON.parse(await readFile(path.join(build, file), "utf8")),
  };
}
