// Compiles ./contracts into a build-info file like Hardhat's, for --artifacts.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import solc from "solc";
import { newFolder } from "../harness/folders.ts";

const folder = new URL("contracts/", import.meta.url);
const sources = Object.fromEntries(readdirSync(folder).map((file) => [`contracts/${file}`, { content: readFileSync(new URL(file, folder), "utf8") }]));
const outputSelection = { "*": { "*": ["abi", "storageLayout", "evm.bytecode", "evm.deployedBytecode"], "": ["ast"] } };
const input = { language: "Solidity", sources, settings: { outputSelection } };
const output = JSON.parse(solc.compile(JSON.stringify(input)));
for (const { severity, formattedMessage } of output.errors ?? []) {
  if (severity === "error") throw new Error(formattedMessage);
}

export const BUILD_INFO = join(newFolder(), "build-info.json");
writeFileSync(BUILD_INFO, JSON.stringify({ input, output }));

export const bytecode = (name: string): string => `0x${output.contracts[`contracts/${name}.sol`][name].evm.bytecode.object}`;

/** `contracts/Coin.sol:24`, for the line that holds `text`. */
export function placeOf(file: string, text: string): string {
  const path = `contracts/${file}`;
  return `${path}:${sources[path].content.split("\n").findIndex((line) => line.includes(text)) + 1}`;
}
