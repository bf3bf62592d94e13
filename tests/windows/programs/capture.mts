// Runs a command with pipes of Windows for its streams, as `$name = devnode --detach` does in PowerShell, and prints its output.
// It waits for the pipes to close, so it fails if a process in the background has kept one.
import { spawnSync } from "node:child_process";

const { status, stdout, stderr, error } = spawnSync(process.argv[2], process.argv.slice(3), { encoding: "utf8", timeout: 60_000 });
if (error) throw error;
console.log(JSON.stringify({ status, stdout, stderr }));
