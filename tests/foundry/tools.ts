// Runs forge and cast in a temporary copy of project/, against a node of each dialect.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { after, before, describe } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { CONTRACTS_FOLDER, type Contract } from "../harness/contracts.ts";
import { newFolder } from "../harness/folders.ts";
import { foundryProgram } from "../harness/foundry.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";

/** The first account of the test mnemonic. */
export const SENDER = "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266";
export const WITH_KEY = ["--private-key", "0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80"];

export const FOLDER = newFolder();
cpSync(new URL("project", import.meta.url), FOLDER, { recursive: true });
cpSync(new URL("Counter.sol", CONTRACTS_FOLDER), path.join(FOLDER, "src/Counter.sol"));

// Even when offline, `cast send` asks a web service for an error's selector, unless its cache holds it.
const cache = path.join(FOLDER, ".foundry/cache");
mkdirSync(cache, { recursive: true });
const known = { "0x08c379a0": "Error(string)" };
writeFileSync(path.join(cache, "signatures"), JSON.stringify({ functions: known, errors: known, events: {} }));

const env = { PATH: process.env.PATH, HOME: FOLDER, FOUNDRY_SOLC: fileURLToPath(new URL("solc.mjs", import.meta.url)) };

export async function run(tool: "cast" | "forge", args: string[]): Promise<string> {
  const { stdout } = await promisify(execFile)(foundryProgram(import.meta.url, tool), args, { cwd: FOLDER, env });
  return stdout.trim();
}

export class Foundry {
  node!: RunningNode;

  forge(command: string, ...args: string[]): Promise<string> {
    return run("forge", [command, "--rpc-url", this.node.http, ...args]);
  }

  cast(command: string, ...args: string[]): Promise<string> {
    return run("cast", [command, "--rpc-url", this.node.http, ...args]);
  }

  /** The receipt of `cast send`. */
  async send(...args: string[]): Promise<Record<string, string>> {
    return JSON.parse(await this.cast("send", "--json", ...args));
  }

  async deploy({ bytecode }: Contract, ...constructor: string[]): Promise<string> {
    return (await this.send(...WITH_KEY, "--create", bytecode, ...constructor)).contractAddress;
  }

  count(counter: string): Promise<string> {
    return this.cast("call", counter, "count()(uint256)");
  }
}

/** Declares the tests once for each dialect that Foundry's users run. The node exists from the first hook on. */
export function inEachDialect(declare: (foundry: Foundry) => void): void {
  for (const [name, flags] of Object.entries({ default: [], anvil: ["--compat", "anvil"] })) {
    describe(`in the ${name} dialect`, () => {
      const foundry = new Foundry();
      before(async () => (foundry.node = await startDevnode(...flags)));
      after(() => foundry.node.stop());
      declare(foundry);
    });
  }
}
