// Projects in temporary folders, and nodes that run in them.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { newFolder } from "../harness/folders.ts";
import { BINARY, startNode, type RunningNode } from "../harness/node.ts";
import { buildFile, contractsOf, type Build } from "../stack-traces/builds.ts";

export const SENDER = "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266";

/** An empty signature stands for a call without data. */
export type Call = [signature: string, argument?: number, outcome?: "fails"];

export interface Receipt {
  status: string;
  gasUsed: string;
  contractAddress: string;
}

export interface Ending {
  status: number | null;
  output: string;
}

export const inTests = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

export async function run(cwd: string, program: string, args: string[], env: NodeJS.ProcessEnv = {}): Promise<string> {
  // Under CI, and with an empty home, no tool asks or reports anything.
  const options = { cwd, env: { PATH: process.env.PATH, HOME: newFolder(), CI: "true", ...env } };
  const { stdout } = await promisify(execFile)(program, args, options).catch((error: Error & { stdout: string }) =>
    assert.fail(`${error.message}\n${error.stdout}`),
  );
  return stdout;
}

export function writeIn(folder: string, path: string, text: string): void {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}

/** A folder with the build's sources, and the build where Hardhat would put it. */
export function newProject(build: Build): string {
  const folder = newFolder();
  for (const [path, text] of Object.entries(build.sources)) writeIn(folder, path, text);
  cpSync(buildFile(build), join(folder, "artifacts/build-info/build.json"));
  return folder;
}

export const readIn = (folder: string, path: string): string => readFileSync(join(folder, path), "utf8");

export const creationCode = (build: Build, name: string): string => contractsOf(build)[name].evm.bytecode.object.replace(/^(0x)?/, "0x");

/** Runs a node in `folder` for the time of `work`, and stops it as a test script would. */
export async function withNode(folder: string, flags: string[], work: (node: RunningNode) => Promise<unknown>): Promise<Ending> {
  const node = await startNode("sh", ["-c", 'cd "$0" && exec "$@"', folder, BINARY, ...flags]);
  
  try {
    await work(node);
  } finally {
    await node.stop();
  }
  return { status: node.process.exitCode, output: node.output() };
}

/** A contract on a node's main chain, or on one of its branches. */
export class Deployed {
  constructor(
    readonly url: string,
    readonly deployment: Receipt,
  ) {}

  static async create(url: string, code: string): Promise<Deployed> {
    return new Deployed(url, await mine(url, { data: code }));
  }

  onBranch(name: string): Deployed {
    return new Deployed(`${this.url}/branch/${name}`, this.deployment);
  }

  async request([signature, argument]: Call): Promise<object> {
    const values = argument === undefined ? [] : [String(argument)];
    const data = signature ? await rpc(this.url, "devnode_encodeCall", signature, values) : "0x";
    return { from: SENDER, to: this.deployment.contractAddress, data };
  }

  /** Mines each call in turn, and returns the gas of each. */
  async send(...calls: Call[]): Promise<number[]> {
    const gas: number[] = [];
    for (const call of calls) {
      const { status, gasUsed } = await mine(this.url, await this.request(call));
      assert.equal(status, call[2] === "fails" ? "0x0" : "0x1", call.join(" "));
      gas.push(Number(gasUsed));
    }
    return gas;
  }
}

async function rpc<T>(url: string, method: string, ...params: unknown[]): Promise<T> {
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
  const response = await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body });
  const { result, error } = (await response.json()) as { result: T; error?: { message: string } };
  assert.equal(error?.message, undefined);
  return result;
}

/** With its gas given, a transaction is mined even if it fails. */
async function mine(url: string, transaction: object): Promise<Receipt> {
  return rpc(url, "eth_getTransactionReceipt", await rpc(url, "eth_sendTransaction", { from: SENDER, gas: 5_000_000, ...transaction }));
}
