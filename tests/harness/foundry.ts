// Foundry's programs, from the npm packages for this platform. `suite` is the URL of a file in the suite that installs them.
import { createRequire } from "node:module";
import { startNode, type RunningNode } from "./node.ts";

const PLATFORM = `${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;

export function foundryProgram(suite: string, name: "anvil" | "cast" | "forge"): string {
  return createRequire(suite).resolve(`@foundry-rs/${name}-${PLATFORM}/bin/${name}`);
}

export function startAnvil(suite: string, ...flags: string[]): Promise<RunningNode> {
  return startNode(foundryProgram(suite, "anvil"), flags);
}
