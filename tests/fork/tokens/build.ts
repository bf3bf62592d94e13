// Compiles the tokens to bytecode.json, which is committed. It needs `vyper` on the path: `pip install vyper==0.4.3`.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import solc from "solc";

const here = (path: string) => new URL(path, import.meta.url);
const source = (path: string) => ({ content: readFileSync(here(path), "utf8") });
const SOLADY = "solady/src/tokens/ERC20.sol";

const input = {
  language: "Solidity",
  sources: { "Tokens.sol": source("Tokens.sol"), [SOLADY]: source(`../node_modules/${SOLADY}`) },
  settings: { optimizer: { enabled: true }, metadata: { bytecodeHash: "none" }, outputSelection: { "Tokens.sol": { "*": ["evm.bytecode.object"] } } },
};
const output = JSON.parse(solc.compile(JSON.stringify(input)));
for (const { severity, formattedMessage } of output.errors ?? []) {
  if (severity === "error") throw new Error(formattedMessage);
}

const builds = Object.entries<{ evm: { bytecode: { object: string } } }>(output.contracts["Tokens.sol"]);
const bytecode = Object.fromEntries(builds.filter(([, { evm }]) => evm.bytecode.object).map(([name, { evm }]) => [name, `0x${evm.bytecode.object}`]));
bytecode.VyperToken = execFileSync("vyper", ["--no-bytecode-metadata", "VyperToken.vy"], { cwd: here("."), encoding: "utf8" }).trim();
writeFileSync(here("bytecode.json"), `${JSON.stringify(bytecode, null, 2)}\n`);
