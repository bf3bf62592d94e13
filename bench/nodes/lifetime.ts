// Child processes and folders that end with this process, however it ends.
import type { ChildProcess } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const children = new Map<ChildProcess, NodeJS.Signals>();
const folders = new Set<string>();

process.on("exit", () => {
  children.forEach((signal, child) => child.kill(signal));
  folders.forEach(removeFolder);
});
for (const event of ["SIGINT", "SIGTERM", "SIGHUP", "disconnect"]) process.on(event, () => process.exit(1));

/** Resolves when `child` has ended. If this process ends first, the child gets `signal`. */
export function adopt(child: ChildProcess, signal: NodeJS.Signals): Promise<void> {
  children.set(child, signal);
  return new Promise<void>((resolve) => child.on("close", () => resolve())).finally(() => children.delete(child));
}

export function newFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "devnode-bench-"));
  folders.add(folder);
  return folder;
}

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  folders.delete(folder);
}
