import assert from "node:assert/strict";
import { startDevnode } from "../../harness/node.ts";
import { STRANGER } from "../accounts.ts";
import { mined } from "../viem-client.ts";
import { pay, type Check } from "./check.ts";

export const RESTART_CHECKS: Check[] = [
  {
    actions: ["dumpState", "loadState"],
    effect: "bring back blocks, state and receipts",
    async run(client) {
      const receipt = await mined(client, pay(client, { value: 8n }));
      const state = await client.dumpState();
      await client.reset();
      assert.equal(await client.getBalance({ address: STRANGER }), 0n);
      await client.loadState({ state });
      assert.deepEqual([await client.getBlockNumber(), await client.getBalance({ address: STRANGER })], [1n, 8n]);
      assert.deepEqual(await client.getTransactionReceipt({ hash: receipt.transactionHash }), receipt);
    },
  },
  {
    actions: ["setRpcUrl"],
    effect: "moves a fork to another upstream",
    flags: ["--fork.disableCache"],
    async run(client) {
      const [first, second] = [await startDevnode(), await startDevnode()];
      try {
        await first.rpc("anvil_setBalance", STRANGER, "0x4d");
        await first.rpc("evm_mine");
        await second.rpc("anvil_loadState", await first.rpc("anvil_dumpState"));
        await client.reset({ jsonRpcUrl: first.http, blockNumber: 1n });
        await client.setRpcUrl(second.http);
        await first.stop();
        assert.equal(await client.getBalance({ address: STRANGER }), 77n);
      } finally {
        await Promise.all([first.stop(), second.stop()]);
      }
    },
  },
];
