// No method is silently wrong on a fork: it answers as a node with the whole chain does, or refuses and says why.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { keccak256, pad, zeroHash } from "viem";
import { Token } from "../harness/contracts.ts";
import { newFolder } from "../harness/folders.ts";
import type { Reply } from "../harness/node.ts";
import { BOB, COUNTER, STRANGER, add, balance, callsTo, deploy, refusal, send } from "./chain.ts";
import { survey, writeHistory } from "./survey.ts";
import { CHAIN_ID, coldFork, forkOf, start, useUpstream } from "./upstream.ts";

const REASON = /fork|upstream|local block/i;

function assertTrueOrRefused({ result, error }: Reply, truth: unknown) {
  if (error) assert.match(error.message, REASON);
  else assert.deepEqual(result, truth);
}

describe("a fork beside the whole chain", () => {
  const OFFERS = {
    "every method": undefined,
    "only the methods of a free plan": /^(debug|trace|ots|erigon|anvil|devnode)_|^eth_get(Account|Header|Raw|BlockAccessList|StorageValues)/,
  };
  for (const [offer, refused] of Object.entries(OFFERS)) {
    it(`agrees with it, online and then offline, when upstream offers ${offer}`, async (t) => {
      const whole = await start(t, "--chain-id", String(CHAIN_ID));
      const history = await writeHistory(whole);
      const flags = ["--fork.cacheDir", newFolder()];
      const { node, proxy } = await coldFork(t, whole, flags);
      proxy.refused = refused;
      const online = await survey(node, history);
      const offline = await survey(await start(t, "--fork.offline", ...flags), history);
      // Last, so that upstream has no block 7 from which the fork could copy its answers.
      const truth = await survey(whole, history);

      for (const [index, answer] of online.entries()) {
        await t.test(answer.title, () => {
          const mayRefuse = answer.isRefusable || refused?.test(answer.title);
          if (truth[index].error) assert.ok(answer.error && answer.isRefusable, truth[index].error.message);
          else if (mayRefuse) assertTrueOrRefused(answer, truth[index].result);
          else assert.deepEqual(answer, truth[index]);
          if (!answer.error) assert.deepEqual(offline[index], answer, `offline: ${offline[index].error?.message ?? "another result"}`);
        });
      }
    });
  }
});

describe("a fork's accounts, proofs and ranges of storage", () => {
  const upstream = useUpstream("Anvil");

  it("give upstream's account from its proof, where it lacks eth_getAccount as geth does", async (t) => {
    const { node, proxy } = await forkOf(t, upstream);
    proxy.refused = /eth_getAccount/;
    assert.deepEqual(await node.rpc("eth_getAccount", COUNTER, "0x2"), await upstream.node.rpc("eth_getAccount", COUNTER, "0x2"));
  });

  it("give the storage root of an account that has storage and no code", async (t) => {
    const source = await start(t);
    await source.rpc("anvil_setNonce", STRANGER, "0x2");
    await source.rpc("anvil_setStorageAt", STRANGER, "0x0", pad("0x1"));
    await source.rpc("evm_mine");
    const { node } = await coldFork(t, source);
    assert.deepEqual(await node.rpc("eth_getAccount", STRANGER, "latest"), await source.rpc("eth_getAccount", STRANGER, "latest"));
  });

  it("have no rewards in a fee history that asks for none", async (t) => {
    const { node } = await forkOf(t, upstream);
    assert.equal("reward" in (await node.rpc<object>("eth_feeHistory", "0x2", "0x3", [])), false);
  });

  it("prove an untouched account at the fork block against that block's root", async (t) => {
    const { node } = await forkOf(t, upstream);
    const { accountProof, storageProof } = await node.rpc<any>("eth_getProof", COUNTER, [zeroHash], "latest");
    const { stateRoot } = await node.rpc<any>("eth_getBlockByNumber", "latest", false);
    assert.deepEqual([keccak256(accountProof[0]), storageProof[0].value], [stateRoot, "0xa"]);
  });

  it("do not prove what a cheat or the funding of dev accounts has replaced", async (t) => {
    const { node } = await forkOf(t, upstream);
    await node.rpc("anvil_setStorageAt", COUNTER, "0x0", pad("0x63"));
    await node.rpc("anvil_setBalance", STRANGER, "0x1");
    assert.notEqual(await balance(node, BOB), await balance(upstream.node, BOB, 5));
    for (const address of [COUNTER, STRANGER, BOB]) assert.match(await refusal(node, "eth_getProof", address, [zeroHash], "latest"), REASON);
    assert.equal((await node.rpc<any>("eth_getAccount", STRANGER, "latest")).balance, "0x1");
  });

  it("give no storage root that misses upstream's slots or a local write", async (t) => {
    const { node } = await forkOf(t, upstream);
    await add(node, 100n);
    assertTrueOrRefused(await node.reply("eth_getAccount", COUNTER, "latest"), await upstream.node.rpc("eth_getAccount", COUNTER, "0x6"));
  });

  it("are complete for a contract that was made here", async (t) => {
    const [{ node }, whole] = [await forkOf(t, upstream), await start(t)];
    const [ours, theirs] = await Promise.all(
      [node, whole].map(async (chain) => {
        const token = await deploy(chain, Token, 1000n);
        const { blockHash } = await send(chain, callsTo(token, Token.abi)("transfer", BOB, 1n));
        return [await chain.rpc("debug_storageRangeAt", blockHash, 0, token, zeroHash, 10), await chain.rpc("eth_getAccount", token, "latest")];
      }),
    );
    assert.deepEqual(ours, theirs);
  });

  it("have a history whose last local page is not called the last, and whose next page is refused", async (t) => {
    const { node } = await forkOf(t, upstream);
    const { transactionHash, blockNumber } = await add(node, 1n);
    const { txs, lastPage } = await node.rpc<any>("ots_searchTransactionsBefore", COUNTER, 0, 10);
    assert.deepEqual([txs.map(({ hash }: any) => hash), lastPage], [[transactionHash], false]);
    assert.match(await refusal(node, "ots_searchTransactionsBefore", COUNTER, Number(blockNumber), 10), REASON);
  });

  it("come with raw transactions and headers that hash to upstream's, or with none", async (t) => {
    const { node, proxy } = await forkOf(t, upstream);
    proxy.refused = /^debug_|Raw/;
    for (const { transactionHash, blockHash } of [upstream.deployment, upstream.addTwo, upstream.addThree, upstream.failure, upstream.payment]) {
      for (const [method, hash] of [["eth_getRawTransactionByHash", transactionHash], ["debug_getRawHeader", blockHash]]) {
        const { result, error } = await node.reply(method, hash);
        assertTrueOrRefused({ result: result && keccak256(result as any), error }, hash);
      }
    }
  });
});
