import assert from "node:assert/strict";
import { describe, it, type TestContext } from "node:test";
import { pad, parseEther } from "viem";
import { ALICE, BOB, COUNTER, STRANGER, add, added, balance, count, send } from "./chain.ts";
import type { FaultyProxy } from "./proxy.ts";
import { AT_FORK_BLOCK, CHAIN_ID, proxyTo, start, useUpstream } from "./upstream.ts";

const NEWER_FIELDS = ["baseFeePerGas", "withdrawalsRoot", "withdrawals", "blobGasUsed", "excessBlobGas", "parentBeaconBlockRoot", "requestsHash"];
const OTHER_FIELDS = ["mixHash", "nonce", "difficulty", "totalDifficulty", "sha3Uncles", "uncles", "logsBloom", "stateRoot", "size"];

describe("a fork of an unusual chain", () => {
  const upstream = useUpstream("Anvil");

  async function forkWith(t: TestContext, edit: FaultyProxy["edit"]) {
    const proxy = Object.assign(await proxyTo(t, upstream.node), { edit, refused: /^(debug|trace)_/ });
    return start(t, "--fork.url", proxy.http, ...AT_FORK_BLOCK);
  }

  /** Changes each block, transaction and receipt that upstream gives. */
  const editing = (block: (it: any) => void, transaction: (it: any) => void): FaultyProxy["edit"] => {
    return ({ method }, { result }: any) => {
      if (!result) return;
      if (/^eth_getTransaction(ByHash|Receipt)/.test(method)) transaction(result);
      if (!method.startsWith("eth_getBlockBy")) return;
      result.transactions.filter((it: unknown) => typeof it === "object").forEach(transaction);
      block(result);
    };
  };
  const without = (fields: string[]) => (it: any) => fields.forEach((field) => delete it[field]);
  const having = (fields: object) => (it: any) => void Object.assign(it, fields);
  const deposit = (it: any) => {
    without(["gasPrice", "maxFeePerGas", "maxPriorityFeePerGas", "accessList", "chainId", "v", "r", "s", "yParity"])(it);
    Object.assign(it, { type: "0x7e", sourceHash: pad("0x1"), mint: "0x0" });
  };

  const CHAINS = {
    "missing fields": editing(without([...NEWER_FIELDS, ...OTHER_FIELDS]), without(["chainId", "yParity", "accessList"])),
    "null fields": editing(having({ mixHash: null, nonce: null, totalDifficulty: null, withdrawalsRoot: null }), having({ accessList: null })),
    "extra fields": editing(having({ l1BlockNumber: "0x7", extraData: `0x${"ab".repeat(97)}` }), having({ l1Fee: "0x9" })),
    "a huge gas limit": editing(having({ gasLimit: "0x4000000000000" }), having({})),
    "an unknown transaction type": editing(having({}), deposit),
  };
  for (const [oddity, edit] of Object.entries(CHAINS)) {
    it(`reads, mines and traces with ${oddity}`, async (t) => {
      const node = await forkWith(t, edit);
      assert.equal((await add(node, 1n)).status, "0x1");
      assert.deepEqual([await count(node, 2), await count(node), await added(node)], [7, 11, [2, 3, 1]]);
      const trace = await node.rpc<any>("debug_traceTransaction", upstream.addThree.transactionHash, { tracer: "callTracer" });
      assert.deepEqual([trace.from, trace.output], [ALICE, pad("0xa")]);
    });
  }

  it("passes on fields and types that it does not know", async (t) => {
    const node = await forkWith(t, editing(having({ l1BlockNumber: "0x7" }), deposit));
    const block = await node.rpc<any>("eth_getBlockByNumber", "0x2", true);
    const receipt = await node.rpc<any>("eth_getTransactionReceipt", upstream.addTwo.transactionHash);
    assert.deepEqual([block.l1BlockNumber, block.transactions[0].type, receipt.sourceHash], ["0x7", "0x7e", pad("0x1")]);
  });

  it("takes the chain id from net_version when upstream lacks eth_chainId", async (t) => {
    const proxy = Object.assign(await proxyTo(t, upstream.node), { refused: /eth_chainId/ });
    const node = await start(t, "--fork.url", proxy.http);
    assert.equal(Number(await node.rpc("eth_chainId")), CHAIN_ID);
  });

  it("funds dev accounts and drops their EIP-7702 delegation, but no one else's", async (t) => {
    const delegation = `0xef0100${COUNTER.slice(2)}`;
    const node = await forkWith(t, ({ method, params }) => {
      if (method === "eth_getCode" && [BOB, STRANGER].includes(String(params[0]).toLowerCase())) return { result: delegation };
    });
    assert.equal(await node.rpc("eth_getCode", BOB, "latest"), "0x");
    assert.equal(await node.rpc("eth_getCode", STRANGER, "latest"), delegation);
    const { status, gasUsed } = await send(node, { to: BOB, value: "0x1" });
    assert.deepEqual([status, Number(gasUsed), await balance(node, BOB)], ["0x1", 21_000, parseEther("1000") + 1n]);
  });
});
