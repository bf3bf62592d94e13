// Folders outside the checkout, where nothing is found by walking up to its node_modules or its workspace.
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const root = realpathSync(mkdtempSync(join(tmpdir(), "devnode-packages-")));
process.on("exit", () => rmSync(root, { recursive: true, force: true }));

/** An empty folder, which lasts until the process ends. */
export const newFolder = (name: string) => mkdtempSync(join(root, `${name}-`));

/** A new user's: no settings, no npm cache, and none of the variables that point into the checkout. */
export const BARE_ENVIRONMENT = { PATH: process.env.PATH, HOME: newFolder("home"), TMPDIR: newFolder("tmp") };
