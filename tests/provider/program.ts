// Runs a user's script in a process of its own.
import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);

export const HERE = dirname(fileURLToPath(import.meta.url));
export const PACKAGE = dirname(require.resolve("devnode/package.json"));
export const CLI = join(PACKAGE, require("devnode/package.json").bin.devnode);

/** The time limit only turns a hang into a failure. */
export function runNode(...args: string[]): SpawnSyncReturns<string> {
  return spawnSync(process.execPath, args, { cwd: HERE, encoding: "utf8", timeout: 60_000 });
}

/** What a script prints, which may use `await` and `require`. It must end by itself, and well. */
export function printedBy(script: string, ...flags: string[]): string {
  const { status, stdout, stderr, error } = runNode(...flags, "--eval", `(async () => { ${script} })()`);
  if (error || status !== 0) throw new Error(`the script failed: ${error ?? status}\n${stdout}${stderr}`);
  return stdout.trim();
}
