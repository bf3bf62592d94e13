import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { testActions } from "viem";
import { MNEMONIC } from "../harness/node.ts";
import { CHAIN_CHECKS } from "./test-actions/chain.ts";
import { MINING_CHECKS } from "./test-actions/mining.ts";
import { POOL_CHECKS } from "./test-actions/pool.ts";
import { RESTART_CHECKS } from "./test-actions/restarts.ts";
import { STATE_CHECKS } from "./test-actions/state.ts";
import { TIME_CHECKS } from "./test-actions/time.ts";
import { connectViem } from "./viem-client.ts";

const CHECKS = [...STATE_CHECKS, ...MINING_CHECKS, ...TIME_CHECKS, ...POOL_CHECKS, ...CHAIN_CHECKS, ...RESTART_CHECKS];
// Ganache makes up its accounts, and gives a send too little gas to deploy with.
const SHARED_FLAGS = ["--mnemonic", MNEMONIC, "--miner.defaultTransactionGasLimit", "estimate"];

for (const mode of ["anvil", "hardhat", "ganache"] as const) {
  describe(`viem's test client in ${mode} mode`, () => {
    for (const { actions, effect, flags = [], run } of CHECKS) {
      it(`${actions.join(" and ")} ${effect}`, async (t) => {
        const { client, node } = await connectViem(t, "http", ["--compat", mode, ...SHARED_FLAGS, ...flags], mode);
        await run(client, node);
      });
    }
  });
}

it("checks every action that viem's test client has", () => {
  const offered = Object.keys(testActions({ mode: "anvil" })({ extend: () => ({}) } as any));
  assert.deepEqual(CHECKS.flatMap(({ actions }) => actions).sort(), offered.sort());
});
