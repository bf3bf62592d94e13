import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { getBytes, hexlify } from "ethers";
import { newFolder } from "../harness/folders.ts";
import type { Chain, Json } from "./chain.ts";

/** A string is taken to be JSON already, so that it can hold numbers that JavaScript would round. */
const textOf = (json: unknown) => (typeof json === "string" ? json : JSON.stringify(json));

/** Writes a file in a new folder, and gives its path. */
export function jsonFile(json: unknown, name = "file.json"): string {
  const path = join(newFolder(), name);
  writeFileSync(path, textOf(json));
  return path;
}

export async function dumpOf(chain: Chain): Promise<Json> {
  return JSON.parse(gunzipSync(getBytes(await chain.rpc("anvil_dumpState"))).toString());
}

/** The parameter of `anvil_loadState`. */
export const packed = (json: unknown) => hexlify(Buffer.from(textOf(json)));
