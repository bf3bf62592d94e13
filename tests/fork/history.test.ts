import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { pad, toHex, zeroHash } from "viem";
import { ALICE, BOB, COUNTER, STRANGER, add, added, amounts, balance, count, deployCounter, height, refusal, send, toCounter, type Log } from "./chain.ts";
import { CHAIN_ID, FORK_BLOCK, UPSTREAMS, forkOf, proxyTo, start, useUpstream } from "./upstream.ts";

const RETURN_CHAIN_ID = "0x465f5260205ff3";

for (const [kind, transport] of [["Anvil", "http"], ["devnode", "ws"]] as const) {
  describe(`a fork of ${kind} over ${transport}`, () => {
    const upstream = useUpstream(kind);

    it("reads the state at the fork block and before it", async (t) => {
      const { node } = await forkOf(t, upstream, [], transport);
      assert.equal(await height(node), FORK_BLOCK);
      await add(node, 1n);
      assert.deepEqual(await Promise.all([1, 2, 3, 5, 6].map((block) => count(node, block))), [5, 7, 10, 10, 11]);
      assert.deepEqual([await balance(node, STRANGER, 4), await balance(node, STRANGER)], [0n, 77n]);
      assert.equal(await node.rpc("eth_getCode", COUNTER, "0x0"), "0x");
      assert.equal(await node.rpc("eth_getTransactionCount", ALICE, "0x2"), "0x2");
      assert.equal(await node.rpc("eth_getTransactionCount", ALICE, "latest"), "0x6");
      assert.equal(await node.rpc("eth_getStorageAt", COUNTER, "0x0", { blockHash: upstream.addTwo.blockHash }), pad("0x7"));
    });

    it("gives old blocks, transactions and receipts as upstream does", async (t) => {
      const { node } = await forkOf(t, upstream, [], transport);
      const { blockHash, transactionHash } = upstream.addTwo;
      const requests: [string, ...unknown[]][] = [
        ["eth_getBlockByNumber", "earliest", false],
        ["eth_getBlockByNumber", "0x2", true],
        ["eth_getBlockByNumber", toHex(FORK_BLOCK), true],
        ["eth_getBlockByHash", blockHash, false],
        ["eth_getBlockTransactionCountByHash", blockHash],
        ["eth_getBlockReceipts", "0x2"],
        ["eth_getBlockReceipts", blockHash],
        ["eth_getTransactionByHash", transactionHash],
        ["eth_getTransactionByBlockHashAndIndex", blockHash, "0x0"],
        ["eth_getTransactionByBlockNumberAndIndex", "0x2", "0x1"],
        ["eth_getTransactionReceipt", transactionHash],
        ["eth_getTransactionReceipt", upstream.failure.transactionHash],
        ["eth_getTransactionReceipt", upstream.payment.transactionHash],
      ];
      for (const request of requests) assert.deepEqual(await node.rpc(...request), await upstream.node.rpc(...request), String(request));
    });

    it("builds on the fork block, and lets BLOCKHASH reach before it", async (t) => {
      const { node } = await forkOf(t, upstream, [], transport);
      const { blockHash } = await add(node, 1n);
      const block = await node.rpc<any>("eth_getBlockByHash", blockHash, false);
      assert.deepEqual([block.number, block.parentHash], ["0x6", upstream.payment.blockHash]);
      const returnHashOfBlock2 = "0x6002405f5260205ff3";
      assert.equal(await node.rpc("eth_call", { data: returnHashOfBlock2 }, "latest"), upstream.addTwo.blockHash);
      assert.equal(await count(upstream.node), 110);
    });

    it("answers log queries on either side and across both", async (t) => {
      const { node } = await forkOf(t, upstream, [], transport);
      await add(node, 8n, BOB);
      await add(node, 9n);
      assert.deepEqual(await added(node), [2, 3, 8, 9]);
      assert.deepEqual(await added(node, { fromBlock: "0x3", toBlock: "0x6", address: COUNTER }), [3, 8]);
      assert.deepEqual(await added(node, { fromBlock: "0x0", toBlock: "0x2" }), [2]);
      assert.deepEqual(await added(node, { fromBlock: "0x6" }), [8, 9]);
      assert.deepEqual(await added(node, { fromBlock: "earliest", topics: [null, pad(ALICE)] }), [2, 3, 9]);
      assert.deepEqual(await added(node, { fromBlock: "0x0", address: STRANGER }), []);
      assert.deepEqual(await added(node, { blockHash: upstream.addThree.blockHash }), [3]);
      const filter = await node.rpc("eth_newFilter", { fromBlock: "0x0" });
      assert.deepEqual(amounts(await node.rpc<Log[]>("eth_getFilterLogs", filter)), [2, 3, 8, 9]);
    });

    it("does not have upstream's later blocks", async (t) => {
      const { node } = await forkOf(t, upstream, [], transport);
      const { blockHash, blockNumber, transactionHash } = upstream.later;
      assert.equal(await node.rpc("eth_getBlockByNumber", blockNumber, false), null);
      await refusal(node, "eth_getBalance", STRANGER, blockNumber);
      await node.rpc("anvil_mine", "0x2");
      assert.equal(await node.rpc("eth_getBlockByHash", blockHash, false), null);
      assert.equal(await node.rpc("eth_getTransactionByHash", transactionHash), null);
      assert.equal(await node.rpc("eth_getTransactionReceipt", transactionHash), null);
      await refusal(node, "eth_getLogs", { blockHash });
      await refusal(node, "debug_traceTransaction", transactionHash);
      assert.deepEqual(await added(node), [2, 3]);
    });

    it("traces old transactions when upstream refuses to", async (t) => {
      const { node, proxy } = await forkOf(t, upstream, [], transport);
      proxy.refused = /^(debug|trace|ots)_/;
      const steps = ({ structLogs }: any) => structLogs.map(({ pc, op, gas }: any) => [pc, op, gas]);
      const outline = ({ from, to, input, output, gasUsed, error }: any) => ({ from, to, input, output, gasUsed, error });
      for (const { transactionHash: hash } of [upstream.deployment, upstream.addThree, upstream.failure]) {
        const request = ["debug_traceTransaction", hash, { tracer: "callTracer" }] as const;
        assert.deepEqual(outline(await node.rpc(...request)), outline(await upstream.node.rpc(...request)));
      }
      const { transactionHash, blockNumber, gasUsed } = upstream.addThree;
      const trace = await node.rpc<any>("debug_traceTransaction", transactionHash);
      assert.equal(trace.gas, Number(gasUsed));
      assert.ok(steps(trace).some(([, op]: string[]) => op === "SSTORE"));
      assert.equal((await node.rpc<any>("trace_transaction", transactionHash))[0].result.output, pad("0xa"));
      assert.equal((await node.rpc<any>("debug_traceBlockByNumber", blockNumber, { tracer: "callTracer" }))[0].result.output, pad("0xa"));
    });

    it("traces an old transaction after the others of its block, under upstream's chain id", async (t) => {
      const source = await UPSTREAMS[kind]("--chain-id", String(CHAIN_ID));
      t.after(() => source.stop());
      await deployCounter(source, 5n);
      await source.rpc("evm_setAutomine", false);
      const hashes: unknown[] = [];
      for (const fields of [toCounter("add", 1n), toCounter("add", 2n), { data: RETURN_CHAIN_ID }]) {
        hashes.push(await source.rpc("eth_sendTransaction", { from: ALICE, gas: "0x30000", nonce: toHex(hashes.length + 1), ...fields }));
      }
      await source.rpc("evm_mine");
      const proxy = Object.assign(await proxyTo(t, source), { refused: /^(debug|trace)_/ });
      const node = await start(t, "--fork.url", proxy[transport], "--chain.chainId", "42");
      const traces = await Promise.all(hashes.map((hash) => node.rpc<any>("debug_traceTransaction", hash, { tracer: "callTracer" })));
      assert.deepEqual(traces.map(({ output }) => Number(output)), [6, 8, CHAIN_ID]);
    });

    it("keeps a zeroed slot zero, whether a cheat or a transaction zeroed it", async (t) => {
      const { node } = await forkOf(t, upstream, [], transport);
      const snapshot = await node.rpc("evm_snapshot");
      await node.rpc("anvil_setStorageAt", COUNTER, "0x0", zeroHash);
      await node.rpc("evm_mine");
      assert.equal(await count(node), 0);
      await node.rpc("evm_revert", snapshot);
      assert.equal(await count(node), 10);

      const zeroSlot0 = "0x5f5f55";
      await node.rpc("anvil_setCode", COUNTER, zeroSlot0);
      assert.equal(await node.rpc("eth_getStorageAt", COUNTER, "0x0", "latest"), pad("0xa"));
      await send(node, { to: COUNTER });
      await node.rpc("evm_mine");
      assert.equal(await node.rpc("eth_getStorageAt", COUNTER, "0x0", "latest"), zeroHash);
    });

    it("keeps an emptied account empty", async (t) => {
      const { node } = await forkOf(t, upstream, [], transport);
      await node.rpc("anvil_setBalance", STRANGER, "0x0");
      await send(node, { to: STRANGER });
      assert.equal(await balance(node, STRANGER), 0n);
    });

    it("has proofs before the fork block, and refuses them after", async (t) => {
      const { node } = await forkOf(t, upstream, [], transport);
      await add(node, 1n);
      assert.equal((await node.rpc<any>("eth_getProof", COUNTER, [zeroHash], "0x2")).storageProof[0].value, "0x7");
      assert.match(await refusal(node, "eth_getProof", COUNTER, [], "latest"), /fork/);
    });
  });
}
