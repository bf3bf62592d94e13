// Finds the files that were built for this platform.
import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Addon } from "./addon.js";

const FOLDER = join(__dirname, "..", "native");

let addon: Addon | undefined;

/** The addon is loaded at its first use, so that importing the package succeeds on a platform without a build. */
export function loadAddon(): Addon {
  return (addon ??= createRequire(__filename)(nativeFile("devnode.node")) as Addon);
}

export function nativeFile(name: "devnode" | "devnode.node"): string {
  const platform = `${process.platform}-${process.arch}`;
  const file = join(FOLDER, platform, name);
  if (existsSync(file)) return file;
  const others = existsSync(FOLDER) ? readdirSync(FOLDER).filter((other) => other !== platform) : [];
  const offer = others.length > 0 ? `, only for ${others.join(", ")}` : "";
  throw new Error(
    `this devnode package has no build for ${platform}${offer}: install one that was built on this platform`,
  );
}
