#!/usr/bin/env node
// Runs the binary as if it were this process.
import { spawn } from "node:child_process";
import { chmodSync, statSync } from "node:fs";
import { constants } from "node:os";
import { nativeFile } from "./native.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

function run(): void {
  const binary = nativeFile("devnode");
  // Some package managers keep the mode only of the files that `bin` names.
  if ((statSync(binary).mode & 0o111) === 0) chmodSync(binary, 0o755);

  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  const child = spawn(binary, process.argv.slice(2), { stdio: "inherit" });
  child.on("error", fail);
  child.on("exit", (code, signal) => {
    if (signal === null) process.exit(code);
    // The code is for the signals that Node outlives, such as SIGPIPE.
    process.exitCode = 128 + constants.signals[signal];
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}

function fail(error: Error): never {
  console.error(`error: ${error.message}`);
  process.exit(1);
}

try {
  run();
} catch (error) {
  fail(error as Error);
}
