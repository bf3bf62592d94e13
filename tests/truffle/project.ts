// Runs the Truffle CLI on one of ./projects, against a node of its own.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { newFolder } from "../harness/folders.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";

const TRUFFLE = createRequire(import.meta.url).resolve("truffle/build/cli.bundled.js");
const PROJECTS = fileURLToPath(new URL("projects", import.meta.url));

export interface Artifact {
  networks: Record<string, { address: string }>;
}

export interface Project {
  node: RunningNode;
  /** What the command printed. If it fails, that is thrown instead. */
  truffle(...command: string[]): Promise<string>;
  artifact(name: string): Artifact;
}

export async function openProject(solidity: "0.4" | "0.5" | "0.8"): Promise<Project> {
  const node = await startDevnode("--compat", "ganache");
  const folder = newFolder();
  const build = join(folder, "build");
  const env: NodeJS.ProcessEnv = {
    PATH: process.env.PATH,
    // Truffle keeps settings under the home folder, and the builds of a test run under the temporary one.
    HOME: folder,
    TMPDIR: folder,
    SOLIDITY: solidity,
    BUILD_FOLDER: build,
    NODE_PORT: String(node.port),
  };
  return {
    node,
    truffle: (...command) =>
      new Promise((resolve, reject) => {
        execFile(process.execPath, [TRUFFLE, ...command], { cwd: PROJECTS, env, timeout: 180_000 }, (error, stdout, stderr) =>
          error ? reject(new Error(`truffle ${command.join(" ")} failed:\n${stdout}${stderr}`)) : resolve(stdout),
        );
      }),
    artifact: (name) => JSON.parse(readFileSync(join(build, `${name}.json`), "utf8")) as Artifact,
  };
}
