// Does what a page tells its reader to do, against the real binary.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { newFolder } from "../harness/folders.ts";
import { BINARY, startDevnode } from "../harness/node.ts";
import type { Page } from "./page.ts";

export interface Transcript {
  /** What each example printed, as far as they succeeded. */
  outputs: string[];
  /** What the shell wrote to its error stream. */
  errors: string;
  log: string;
}

const USUAL_PORT = "8545";
const USUAL_ADDRESS = new RegExp(`(localhost|127\\.0\\.0\\.1):${USUAL_PORT}`, "g");

export async function play({ flags, examples }: Page): Promise<Transcript> {
  const bin = enterCheckout();
  const blocks = examples.map(({ commands }) => `${commands}\nprintf '\\0'\n`).join("");
  // A developer's own node may listen there.
  assert(!new RegExp(`:${USUAL_PORT}\\b`).test(blocks.replace(USUAL_ADDRESS, "")), "an example names the usual port in another way");

  const node = await startDevnode(...flags);
  const address = `127.0.0.1:${node.port}`;
  const { stdout, stderr } = await shell(blocks.replace(USUAL_ADDRESS, address), bin);
  // The node writes the rest of its log as it stops, and the pipe may outlast the process.
  const drained = new Promise((done) => node.process.once("close", done));
  await node.stop();
  await drained;
  const log = node.output().replaceAll(address, `127.0.0.1:${USUAL_PORT}`);
  return { outputs: stdout.split("\0").slice(0, -1), errors: stderr, log };
}

/** Moves to a folder that has the fixtures as a checkout does, and no `devnode.toml`. Gives a folder that holds the command. */
function enterCheckout(): string {
  const folder = newFolder();
  const bin = join(folder, "bin");
  mkdirSync(bin);
  symlinkSync(BINARY, join(bin, "devnode"));
  symlinkSync(fileURLToPath(new URL("../../fixtures", import.meta.url)), join(folder, "fixtures"));
  process.chdir(folder);
  return bin;
}

/** It ends at the first command that fails. The bare environment keeps curl from a proxy and from its user's settings. */
function shell(script: string, bin: string): Promise<{ stdout: string; stderr: string }> {
  const options = { env: { PATH: `${bin}${delimiter}${process.env.PATH}`, HOME: process.cwd() }, timeout: 60_000 };
  return new Promise((done) => {
    execFile("bash", ["--norc", "-euo", "pipefail", "-c", script], options, (error, stdout, stderr) =>
      done({ stdout, stderr: stderr || (error ? `the shell ended with ${error.signal ?? error.code}` : "") }),
    );
  });
}
