// Coverage of a whole Hardhat command, which may have many networks in many processes. Each network adds to one LCOV
// file when it stops.
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import type { Provider } from "devnode";
import { PluginError } from "./plugin-error.js";

export const COVERAGE = "HARDHAT_DEVNODE_COVERAGE";
/** The command's first process sets this to the file that it has emptied, so that its children leave the file alone. */
const BEGUN = "HARDHAT_DEVNODE_COVERAGE_BEGUN";

/** Tests seldom close their networks, and Hardhat 2 and Mocha's workers end with `process.exit`. */
const running = new Set<Provider>();
let isWatching = false;

export function coverageFile(): string | undefined {
  return process.env[COVERAGE] || undefined;
}

/** Removes the file of an earlier command. This must run when the config loads, before any child process starts. */
export function beginCoverage(): void {
  const given = coverageFile();
  if (given === undefined || given === process.env[BEGUN]) return;
  const file = (process.env[COVERAGE] = process.env[BEGUN] = resolve(given));
  try {
    rmSync(file, { force: true });
  } catch (cause) {
    throw new PluginError(`${COVERAGE} names a file that cannot be replaced: ${(cause as Error).message}`, { cause });
  }
}

export function stopAtExit(provider: Provider): void {
  running.add(provider);
  void provider.once("disconnect").then(() => running.delete(provider));
  if (isWatching) return;
  isWatching = true;
  process.on("exit", stopAll);
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.on(signal, function end() {
      // With another listener, that one decides whether the process ends.
      if (process.listenerCount(signal) > 1) return;
      stopAll();
      process.off(signal, end).kill(process.pid, signal);
    });
  }
}

function stopAll(): void {
  const failures = new Set<string>();
  for (const provider of running) {
    try {
      provider.disconnectSync();
    } catch (error) {
      failures.add((error as Error).message);
    }
  }
  for (const failure of failures) console.error(`hardhat-devnode: ${failure}`);
  if (failures.size > 0) process.exitCode ||= 1;
}
