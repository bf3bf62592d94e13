// Runs programs in the Windows that ./run has set up. DEVNODE is a script there, which starts devnode.exe under Wine.
import assert from "node:assert/strict";
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { TestContext } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";

const DRIVE = join(process.env.WINEPREFIX ?? assert.fail("run these tests with tests/windows/run"), "drive_c");
const PROJECT = join(DRIVE, "project");
export const DEVNODE_EXE = String.raw`C:\project\node_modules\@devnode\win32-x64\devnode.exe`;
export const NODE_EXE = String.raw`C:\project\node.exe`;

export interface Outcome {
  status: number | null;
  /** Both streams. */
  printed: string;
}

/** An empty folder on drive C, whose name has a space and a letter beyond ASCII, as users' folders do. */
export function newWindowsFolder(): { unix: string; windows: string } {
  const unix = mkdtempSync(join(DRIVE, "Zoë's files "));
  return { unix, windows: `C:\\${basename(unix)}` };
}

/** Runs a Windows program in C:\project, to its end. */
export async function run(...command: string[]): Promise<Outcome> {
  // Under Wine, Node cannot open a stream that is a pipe of Unix.
  const log = join(newFolder(), "log");
  const file = openSync(log, "a");
  const child = spawn("wine", command, { cwd: PROJECT, stdio: ["ignore", file, file], timeout: 120_000, killSignal: "SIGKILL" });
  closeSync(file);
  const [status] = (await once(child, "exit")) as [number | null];
  return { status, printed: readFileSync(log, "utf8") };
}

/** Runs one of ./programs in Node for Windows, and returns the JSON that it prints. It must succeed, and exit by itself. */
export async function runInNode<T = unknown>(program: string, ...args: string[]): Promise<T> {
  const { status, printed } = await run(NODE_EXE, "--no-warnings", program, ...args);
  assert.equal(status, 0, printed);
  return JSON.parse(printed) as T;
}

/** Ends a process at once, as TerminateProcess does. */
export async function kill(child: ChildProcess): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill("SIGKILL");
  await once(child, "exit");
}

/** Starts devnode.exe, which lasts until the test ends. */
export async function start(t: TestContext, ...flags: string[]): Promise<RunningNode> {
  const node = await startDevnode(...flags);
  t.after(() => kill(node.process));
  return node;
}
