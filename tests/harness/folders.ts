import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const root = mkdtempSync(join(tmpdir(), "devnode-tests-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true }));

/** An empty folder, which lasts until the process ends. */
export const newFolder = () => mkdtempSync(join(root, "folder-"));

/** The names and bytes of a folder's files, as one text. */
export function contentsOf(folder: string): string {
  return readdirSync(folder)
    .map((name) => `${name}\n${readFileSync(join(folder, name), "latin1")}`)
    .join("\n");
}
