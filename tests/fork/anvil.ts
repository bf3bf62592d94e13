import { createRequire } from "node:module";
import { startNode, type RunningNode } from "../harness/node.ts";

/** Starts the real Anvil, from this suite's npm package for this platform. */
export function startAnvil(...flags: string[]): Promise<RunningNode> {
  const arch = process.arch === "x64" ? "amd64" : process.arch;
  const file = process.platform === "win32" ? "anvil.exe" : "anvil";
  return startNode(createRequire(import.meta.url).resolve(`@foundry-rs/anvil-${process.platform}-${arch}/bin/${file}`), flags);
}
