#!/usr/bin/env node
// Runs the native binary, and forwards its arguments, standard streams, signals and exit status.
import { spawn } from "node:child_process";
import { chmodSync, statSync } from "node:fs";
import { constants } from "node:os";
import { nativeFile } from "./native.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;
const CONSOLE_EVENTS = ["SIGINT", "SIGBREAK", "SIGHUP"] as const;

function run(): void {
  const binary = nativeFile(process.platform === "win32" ? "devnode.exe" : "devnode");
  if (process.platform === "win32") {
    // The console gives these to the binary too. `kill` would end it at once, before it has saved.
    for (const event of CONSOLE_EVENTS) process.on(event, () => {});
  } else {
    // Some package managers keep the executable bit only on the files that `bin` in package.json names.
    if ((statSync(binary).mode & 0o111) === 0) chmodSync(binary, 0o755);
    for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  }
  const child = spawn(binary, process.argv.slice(2), { stdio: "inherit" });
  child.on("error", fail);
  child.on("exit", (code, signal) => {
    if (signal === null) process.exit(code);
    // The exit code applies only if the signal does not end Node, which ignores SIGPIPE for example.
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
