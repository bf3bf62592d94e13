// Finds the files that were built for this platform.
import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Addon } from "./addon.js";

interface Manifest {
  version: string;
  optionalDependencies?: Record<string, string>;
}

const PLATFORM = `${process.platform}-${process.arch}`;
const BUILT = join(__dirname, "..", "native");
const SCOPE = "@devnode/";

const load = createRequire(__filename);
let addon: Addon | undefined;

/** The addon is loaded at its first use, so that importing the package succeeds on a platform without a build. */
export function loadAddon(): Addon {
  return (addon ??= load(nativeFile("devnode.node")) as Addon);
}

/** A build in a checkout has the files in `native/`. A release has them in an optional package for each platform. */
export function nativeFile(name: "devnode" | "devnode.exe" | "devnode.node"): string {
  const built = join(BUILT, PLATFORM, name);
  return existsSync(built) ? built : join(platformPackage(), name);
}

function platformPackage(): string {
  const { version, optionalDependencies = {} } = load("../package.json") as Manifest;
  const name = SCOPE + PLATFORM;
  if (!(name in optionalDependencies)) {
    const released = Object.keys(optionalDependencies).map((other) => other.replace(SCOPE, ""));
    const others = [...released, ...(existsSync(BUILT) ? readdirSync(BUILT) : [])].filter((other) => other !== PLATFORM);
    const offer = others.length > 0 ? `, only for ${others.join(", ")}` : "";
    throw new Error(
      `this devnode package has no build for ${PLATFORM}${offer}: install one that was built on this platform`,
    );
  }

  const remedy = `install devnode-${PLATFORM}-${version}.tgz beside devnode, and do not omit optional dependencies`;
  let manifest: string;
  try {
    manifest = load.resolve(`${name}/package.json`);
  } catch (cause) {
    throw new Error(`devnode's program and addon are in the package ${name}, which is missing: ${remedy}`, { cause });
  }
  const found = (load(manifest) as Manifest).version;
  if (found !== version) throw new Error(`devnode has version ${version} and ${name} has ${found}: ${remedy}`);
  return dirname(manifest);
}
