// One program's calls on one fresh node.
import assert from "node:assert/strict";
import { withNode, type Node, type NodeName } from "../nodes/start.ts";
import { hex, stranger } from "../rpc/transactions.ts";
import { timeSteps, within } from "../timing.ts";
import type { Program } from "./folder.ts";

export interface Terms {
  seconds: number;
  limit: number;
}

export interface Calls {
  output: string;
  /** Milliseconds, with whatever the node spends on code that it has not run before. */
  first: number;
  /** The mean milliseconds of the calls after the first. */
  repeated: number;
}

const GAS = 1_000_000_000;
const IDENTITY_PRECOMPILE = `0x${"4".padStart(40, "0")}`;
// Prague is the last hardfork without the gas cap of EIP-7825. devnode takes Anvil's names for these flags too.
const FLAGS = ["--hardfork", "prague", "--gas-limit", String(GAS)];

export const TARGETS = {
  devnode: { title: "devnode", node: "devnode", flags: FLAGS },
  revm: { title: "devnode on plain revm", node: "devnode", flags: [...FLAGS, "--chain.plainRevm"] },
  anvil: { title: "Anvil", node: "anvil", flags: FLAGS },
} satisfies Record<string, { title: string; node: NodeName; flags: string[] }>;
export type TargetName = keyof typeof TARGETS;

async function timeCalls({ client }: Node, { code, input }: Program, seconds: number): Promise<Calls> {
  const to = stranger(0);
  await client.rpc("anvil_setCode", to, code);
  // A node's first call of any kind pays for set-up that is not the program's.
  await client.rpc("eth_call", { to: IDENTITY_PRECOMPILE }, "latest");
  let gas = GAS;
  // No two calls have the same gas, so that no cache can answer.
  const call = () => client.rpc("eth_call", { to, data: input, gas: hex(gas--) }, "latest");

  const began = performance.now();
  const output = await call();
  const first = performance.now() - began;
  assert.notEqual(output, "0x", "the program returned nothing to compare");
  const repeated = await timeSteps(Infinity, async () => assert.equal(await call(), output, "a later call gave another output"), seconds);
  return { output, first, repeated };
}

export async function measure(target: TargetName, program: Program, { seconds, limit }: Terms): Promise<Calls> {
  const { node: name, flags } = TARGETS[target];
  const calls = await withNode(name, { [name]: flags }, (node) => within(limit, timeCalls(node, program, seconds)));
  if (!calls) throw new Error(`it took over ${limit} s`);
  return calls;
}
