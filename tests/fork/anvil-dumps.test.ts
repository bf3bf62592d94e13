import assert from "node:assert/strict";
import { join } from "node:path";
import { before, describe, it, type TestContext } from "node:test";
import { pad, parseEther, toHex } from "viem";
import { newFolder } from "../harness/folders.ts";
import { ALICE, COUNTER, STRANGER, add, added, balance, count, deployCounter, height, refusal, send, toCounter, type Receipt } from "./chain.ts";
import { UPSTREAMS, start } from "./upstream.ts";

const pick = (object: any, keys: string) => Object.fromEntries(keys.split(" ").map((key) => [key, object?.[key]]));
const RECEIPT = "transactionHash blockHash blockNumber from to status gasUsed cumulativeGasUsed contractAddress logsBloom logs";

for (const hasHistory of [false, true]) {
  describe(`a dump by Anvil ${hasHistory ? "with" : "without"} old states`, () => {
    const file = join(newFolder(), "state.json");
    const receipts: Receipt[] = [];
    let dump: string;
    let funds: bigint;

    before(async () => {
      const anvil = await UPSTREAMS.Anvil("--dump-state", file, ...(hasHistory ? ["--preserve-historical-states"] : []));
      await anvil.rpc("anvil_setBalance", STRANGER, toHex(parseEther("1")));
      await anvil.rpc("anvil_impersonateAccount", STRANGER);
      receipts.push(await deployCounter(anvil, 5n), await add(anvil, 2n), await add(anvil, 3n, STRANGER));
      receipts.push(await send(anvil, toCounter("failWithReason")));
      [dump, funds] = [await anvil.rpc("anvil_dumpState", hasHistory), await balance(anvil, ALICE)];
      await anvil.stop();
    });

    const LOADERS = {
      "--load-state": (t: TestContext) => start(t, "--compat", "anvil", "--load-state", file),
      async anvil_loadState(t: TestContext) {
        const node = await start(t, "--compat", "anvil");
        assert.equal(await node.rpc("anvil_loadState", dump), true);
        return node;
      },
      async "a database that took it in"(t: TestContext) {
        const database = ["--db", newFolder()];
        await (await start(t, "--load-state", file, ...database)).stop();
        return start(t, ...database);
      },
    };
    for (const [way, load] of Object.entries(LOADERS)) {
      it(`gives its state, blocks, receipts and logs through ${way}`, async (t) => {
        const node = await load(t);
        assert.deepEqual([await height(node), await count(node), await balance(node, ALICE)], [4, 10, funds]);
        assert.deepEqual(receipts.map(({ status }) => status), ["0x1", "0x1", "0x1", "0x0"]);
        for (const receipt of receipts) {
          const { transactionHash: hash, blockHash, blockNumber } = receipt;
          assert.deepEqual(pick(await node.rpc("eth_getTransactionReceipt", hash), RECEIPT), pick(receipt, RECEIPT));
          assert.deepEqual(pick(await node.rpc("eth_getBlockByNumber", blockNumber, false), "hash transactions"), { hash: blockHash, transactions: [hash] });
        }
        assert.equal((await node.rpc<any>("eth_getTransactionByHash", receipts[2].transactionHash)).from, STRANGER);
        await add(node, 4n);
        assert.deepEqual([await count(node), await added(node)], [14, [2, 3, 4]]);
        assert.equal((await node.rpc<any>("eth_getBlockByNumber", "0x5", false)).parentHash, receipts[3].blockHash);
      });

      it(`${hasHistory ? "reads and traces" : "refuses to read or trace"} old blocks through ${way}`, async (t) => {
        const node = await load(t);
        const trace = ["debug_traceTransaction", receipts[2].transactionHash, { tracer: "callTracer" }] as const;
        if (hasHistory) {
          assert.deepEqual([await count(node, 1), await count(node, 2), await count(node, 3)], [5, 7, 10]);
          assert.deepEqual(pick(await node.rpc(...trace), "from output"), { from: STRANGER, output: pad("0xa") });
        } else {
          assert.match(await refusal(node, "eth_getStorageAt", COUNTER, "0x0", "0x2"), /state/);
          assert.match(await refusal(node, ...trace), /state/);
          assert.match(await refusal(node, "anvil_rollback", 1), /state/);
          assert.equal(await count(node), 10);
        }
      });
    }
  });
}
