import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";

const root = mkdtempSync(join(tmpdir(), "devnode-provider-"));
after(() => rmSync(root, { recursive: true }));

/** An empty folder, which goes when the file's tests end. */
export function scratchFolder(): string {
  return mkdtempSync(join(root, "test-"));
}
