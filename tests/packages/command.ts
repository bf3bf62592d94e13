// Runs a command, and sees that it and all that it started come to an end.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { BARE_ENVIRONMENT } from "./scratch.ts";

export interface Setting {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  /** The deadline only turns a hang into a failure. */
  seconds?: number;
}

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Started {
  outcome: Promise<Outcome>;
  /** Reaches the command's own children too, as a terminal's Ctrl-C does. */
  signal(name: NodeJS.Signals): void;
}

const unfinished = new Set<Started>();
process.on("exit", () => unfinished.forEach((started) => started.signal("SIGKILL")));
// The commands are in process groups of their own, which a signal to the tests misses.
for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => process.exit(1));

export function start(command: string[], { cwd, env = BARE_ENVIRONMENT, seconds = 120 }: Setting): Started {
  const child = spawn(command[0], command.slice(1), { cwd, env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  let [stdout, stderr, isLate] = ["", "", false];
  child.stdout.setEncoding("utf8").on("data", (text: string) => (stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text: string) => (stderr += text));

  const signal = (name: NodeJS.Signals) => {
    try {
      if (child.pid !== undefined) process.kill(-child.pid, name);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ESRCH") throw error;
    }
  };
  const deadline = setTimeout(() => {
    isLate = true;
    signal("SIGKILL");
  }, seconds * 1000);
  // Unlike "exit", "close" also waits for each process that inherited the pipes.
  const outcome = once(child, "close")
    .then(([status]) => {
      assert(!isLate, `${command.join(" ")} did not end in ${seconds} s:\n${stdout}${stderr}`);
      return { status, stdout, stderr };
    })
    .finally(() => {
      clearTimeout(deadline);
      unfinished.delete(started);
    });
  const started: Started = { outcome, signal };
  unfinished.add(started);
  return started;
}

/** What the command printed. It must succeed, and exit by itself. */
export async function run(command: string[], setting: Setting): Promise<string> {
  const { status, stdout, stderr } = await start(command, setting).outcome;
  assert.equal(status, 0, `${command.join(" ")} failed with status ${status}:\n${stdout}${stderr}`);
  return stdout;
}
