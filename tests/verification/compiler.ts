// npm's solc, in this process and as a program.
import { cpSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { SOURCES, type InitCode } from "./vault.ts";

export interface Input {
  language: "Solidity";
  sources: Record<string, object>;
  settings: object;
}

export interface CompiledContract {
  abi: object[];
  metadata: string;
  evm: Record<"bytecode" | "deployedBytecode", { object: string }>;
}

export interface Output {
  sources: Record<string, { id: number }>;
  contracts: Record<string, Record<string, CompiledContract>>;
}

const require = createRequire(import.meta.url);
const solc = require("solc");

export const SOLJSON = require.resolve("solc/soljson.js");
/** The version with its commit, as the services spell it. */
export const SOLC_VERSION: string = solc.version().replace(".Emscripten.clang", "");
export const INPUT: Input = { language: "Solidity", sources: SOURCES, settings: { optimizer: { enabled: true, runs: 500 }, evmVersion: "cancun" } };

/** Asks for what Sourcify keeps of a build, which has no syntax trees. */
export function compile(input: Input): Output {
  const code = ["object", "sourceMap", "linkReferences"].flatMap((part) => [`evm.bytecode.${part}`, `evm.deployedBytecode.${part}`]);
  const outputs = ["abi", "metadata", "userdoc", "devdoc", "storageLayout", "evm.deployedBytecode.immutableReferences", ...code];
  const output = JSON.parse(solc.compile(JSON.stringify({ ...input, settings: { ...input.settings, outputSelection: { "*": { "*": outputs } } } })));
  if (!output.contracts) throw new Error(JSON.stringify(output.errors));
  return output;
}

export function initCodeOf({ contracts }: Output): InitCode {
  const { Vault, Limits }: Record<string, CompiledContract> = Object.assign({}, ...Object.values(contracts));
  return { vault: Vault.evm.bytecode.object, limits: Limits.evm.bytecode.object };
}

/** Puts the compiler where svm, Foundry's version manager, keeps it for a user whose home is `home`. */
export function installInSvm(home: string): void {
  const [version] = SOLC_VERSION.split("+");
  const folder = join(home, ".svm", version);
  cpSync(new URL("../foundry/solc.mjs", import.meta.url), join(folder, "solc.mjs"));
  symlinkSync(fileURLToPath(new URL("node_modules", import.meta.url)), join(folder, "node_modules"));
  symlinkSync("solc.mjs", join(folder, `solc-${version}`));
}
