// Compiles ./contracts into a build-info file like Hardhat's, for --artifacts.
import { cpSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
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

// Coverage lists only the sources that it finds on disk.
const project = newFolder();
cpSync(folder, join(project, "contracts"), { recursive: true });

export const BUILD_INFO = join(project, "build-info.json");
writeFileSync(BUILD_INFO, JSON.stringify({ input, output }));

export const bytecode = (name: string): string => `0x${output.contracts[`contracts/${name}.sol`][name].evm.bytecode.object}`;

export const lineOf = (file: string, text: string): number => sources[`contracts/${file}`].content.split("\n").findIndex((line) => line.includes(text)) + 1;

/** `contracts/Coin.sol:24`, for the line that holds `text`. */
export const placeOf = (file: string, text: string): string => `contracts/${file}:${lineOf(file, text)}`;
