import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const CHECKOUT = resolve(fileURLToPath(import.meta.url), "../../..");

export const readFromCheckout = (path: string) => readFileSync(join(CHECKOUT, path), "utf8");

/** A package that `folder` has installed. Installing Truffle and web3.js again would take minutes. */
export function installedIn(folder: string, name: string): string {
  const path = join(CHECKOUT, folder, "node_modules", name);
  if (!existsSync(path)) throw new Error(`${name} is not installed: run npm ci --ignore-scripts in ${folder}`);
  return path;
}
