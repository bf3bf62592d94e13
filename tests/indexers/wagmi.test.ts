// wagmi's actions, with the node as the wallet too: the injected connector passes on every request.
import assert from "node:assert/strict";
import { describe, test, type TestContext } from "node:test";
import * as wagmi from "@wagmi/core";
import { BaseError, ContractFunctionRevertedError, defineChain, encodeFunctionData, http, parseEther, toHex, webSocket } from "viem";
import type { Address, EIP1193Provider, Hash, ReplacementReturnType } from "viem";
import { Counter } from "../harness/contracts.ts";
import { startDevnode } from "../harness/node.ts";
import { until } from "../harness/until.ts";
import { counterAbi as abi } from "./project/abis.ts";

const CHAIN_ID = 1337;
const PAYEE: Address = `0x${"5e".repeat(20)}`;

// The connector looks for a browser before it takes its target.
Object.assign(globalThis, { window: {} });

/** A node with a counter at 100 in block 1, and wagmi connected to its accounts. */
async function setUp(t: TestContext, kind: "http" | "webSocket") {
  const node = await startDevnode("--chain-id", String(CHAIN_ID), "--quiet");
  const nativeCurrency = { name: "Ether", symbol: "ETH", decimals: 18 };
  const chain = defineChain({ id: CHAIN_ID, name: "devnode", nativeCurrency, rpcUrls: { default: { http: [node.http] } } });
  const transport = kind === "http" ? http(node.http) : webSocket(node.ws, { reconnect: false, keepAlive: false });
  const wallet = { request: http(node.http, { retryCount: 0 })({}).request, on() {}, removeListener() {} } as EIP1193Provider;
  const settings = { pollingInterval: 20, cacheTime: 0, storage: null, multiInjectedProviderDiscovery: false };
  const config = wagmi.createConfig({ chains: [chain], transports: { [CHAIN_ID]: transport }, ...settings });

  const requests = t.mock.method(config.getClient(), "request").mock;
  const watchers: (() => void)[] = [];
  t.after(async () => {
    watchers.forEach((unwatch) => unwatch());
    // A watcher polls until the node has uninstalled its filter.
    await Promise.allSettled(requests.calls.map(({ result }) => result));
    await node.stop();
  });

  const connector = wagmi.injected({ target: { id: "devnode", name: "devnode", provider: wallet } });
  const { accounts } = await wagmi.connect(config, { connector });
  const deployment = await wagmi.deployContract(config, { abi, bytecode: Counter.bytecode, args: [100n] });
  const { contractAddress } = await wagmi.waitForTransactionReceipt(config, { hash: deployment });
  const counter = { abi, address: contractAddress ?? assert.fail("the receipt names no contract") };
  const add = (amount: bigint) => wagmi.writeContract(config, { ...counter, functionName: "add", args: [amount] });
  const count = (blockNumber?: bigint) => wagmi.readContract(config, { ...counter, functionName: "count", blockNumber });
  return { node, config, accounts, counter, add, count, requests, watchers };
}

describe("wagmi's actions", () => {
  test("connect finds the node's accounts and chain", async (t) => {
    const { node, config } = await setUp(t, "http");
    const { addresses, chainId } = wagmi.getConnection(config);
    assert.deepEqual(addresses?.map((address) => address.toLowerCase()), await node.rpc("eth_accounts"));
    assert.equal(chainId, CHAIN_ID);
  });

  test("a payment costs its value and the fee in its receipt", async (t) => {
    const { config, accounts: [, account] } = await setUp(t, "http");
    const balance = async (address: Address) => (await wagmi.getBalance(config, { address })).value;
    const [before, payment] = [await balance(account), { account, to: PAYEE, value: parseEther("1") }];
    assert.equal(await wagmi.estimateGas(config, payment), 21_000n);
    const { maxFeePerGas, maxPriorityFeePerGas } = await wagmi.estimateFeesPerGas(config);
    const hash = await wagmi.sendTransaction(config, { ...payment, maxFeePerGas, maxPriorityFeePerGas });
    const { effectiveGasPrice } = await wagmi.waitForTransactionReceipt(config, { hash });
    assert.equal(effectiveGasPrice, ((await wagmi.getBlock(config)).baseFeePerGas ?? 0n) + maxPriorityFeePerGas);
    assert.deepEqual([await balance(PAYEE), await balance(account)], [payment.value, before - payment.value - 21_000n * effectiveGasPrice]);
  });

  test("a simulated write is sent, and reads see it from its block on", async (t) => {
    const { config, counter, count } = await setUp(t, "http");
    const { request, result } = await wagmi.simulateContract(config, { ...counter, functionName: "add", args: [5n] });
    assert.deepEqual([result, await count()], [105n, 100n]);
    assert.equal((await wagmi.writeContractSync(config, request)).status, "success");
    assert.deepEqual([await count(1n), await count(2n)], [100n, 105n]);
    const reads = await wagmi.readContracts(config, { contracts: [{ ...counter, functionName: "count" }], allowFailure: false });
    assert.deepEqual(reads, [105n]);
  });

  test("a revert in a simulation is decoded", async (t) => {
    const { config, counter } = await setUp(t, "http");
    await assert.rejects(wagmi.simulateContract(config, { ...counter, functionName: "failWithError", args: [101n] }), (error: BaseError) => {
      const revert = error.walk((cause) => cause instanceof ContractFunctionRevertedError);
      assert(revert instanceof ContractFunctionRevertedError, error);
      assert.deepEqual([revert.data?.errorName, revert.data?.args], ["TooLarge", [101n, 100n]]);
      return true;
    });
  });

  test("the wait for a transaction that failed gives its reason", async (t) => {
    const { config, counter } = await setUp(t, "http");
    const hash = await wagmi.writeContract(config, { ...counter, functionName: "failWithReason" });
    await assert.rejects(wagmi.waitForTransactionReceipt(config, { hash }), /counter says no/);
  });

  test("a message and typed data are signed and verified", async (t) => {
    const { config, accounts: [address, other] } = await setUp(t, "http");
    const message = { message: "hello" };
    const signed = { ...message, signature: await wagmi.signMessage(config, message) };
    const order = {
      domain: { name: "Shop", chainId: CHAIN_ID },
      types: { Order: [{ name: "amount", type: "uint256" }] },
      primaryType: "Order",
      message: { amount: 7n },
    } as const;
    const ordered = { ...order, signature: await wagmi.signTypedData(config, order) };
    const verify = (address: Address) => Promise.all([wagmi.verifyMessage(config, { ...signed, address }), wagmi.verifyTypedData(config, { ...ordered, address })]);
    assert.deepEqual([await verify(address), await verify(other)], [[true, true], [false, false]]);
  });

  test("a batch of calls falls back to one transaction each", async (t) => {
    const { config, counter, count } = await setUp(t, "http");
    const calls = [1n, 2n].map((amount) => ({ to: counter.address, data: encodeFunctionData({ abi, functionName: "add", args: [amount] }) }));
    const { id } = await wagmi.sendCalls(config, { calls, experimental_fallback: true });
    assert.equal((await wagmi.waitForCallsStatus(config, { id })).status, "success");
    assert.equal(await count(), 103n);
  });
});

for (const kind of ["http", "webSocket"] as const) {
  describe(`wagmi's watchers, over ${kind}`, () => {
    test("see a reorg's logs removed and replaced, and its new blocks", async (t) => {
      const { node, config, accounts: [from], counter, add, count, watchers } = await setUp(t, kind);
      const events: string[] = [];
      let head: Hash | null = null;
      watchers.push(
        wagmi.watchContractEvent(config, {
          ...counter,
          eventName: "Added",
          onLogs: (logs) => events.push(...logs.map(({ removed, args }) => `${removed ? "removed" : "added"} ${args.amount}`)),
        }),
        wagmi.watchBlocks(config, { onBlock: (block) => (head = block.hash) }),
      );
      // Nothing shows when a watcher has begun, so it is given events of no effect until it reports one.
      await until(async () => (await add(0n)) && events.length > 0 && head);
      const seen = () => events.filter((event) => event !== "added 0");

      const dropped = await add(1n);
      await until(() => seen().length === 1);
      const replacement = { from, to: counter.address, data: encodeFunctionData({ abi, functionName: "add", args: [2n] }) };
      await node.rpc("anvil_reorg", 1, [[replacement, 0]]);
      await node.rpc("evm_mine");
      const { hash } = await wagmi.getBlock(config);
      await until(() => seen().length >= 3 && head === hash);

      assert.deepEqual(seen(), ["added 1", "removed 1", "added 2"]);
      assert.equal(await count(), 102n);
      await assert.rejects(wagmi.getTransactionReceipt(config, { hash: dropped }), { name: "TransactionReceiptNotFoundError" });
      const logs = await wagmi.getContractEvents(config, { ...counter, eventName: "Added", fromBlock: 0n });
      assert.deepEqual(logs.map(({ args }) => args.amount).filter(Boolean), [2n]);
    });

    test("see a pending transaction, and the one that reprices it", async (t) => {
      const { node, config, accounts: [account, other], requests, watchers } = await setUp(t, kind);
      await node.rpc("evm_setAutomine", false);
      const pending: Hash[] = [];
      watchers.push(wagmi.watchPendingTransactions(config, { onTransactions: (hashes) => pending.push(...hashes) }));
      await until(async () => (await wagmi.sendTransaction(config, { account: other, to: PAYEE })) && pending.length > 0);

      const pay = (gasPrice: bigint) => wagmi.sendTransaction(config, { account, to: PAYEE, value: 1n, nonce: 1, gasPrice });
      const slow = await pay(10n ** 10n);
      await until(() => pending.includes(slow));
      const replacements: ReplacementReturnType[] = [];
      const waiting = wagmi.waitForTransactionReceipt(config, { hash: slow, onReplaced: (it) => replacements.push(it as ReplacementReturnType) });
      // The wait can know of a replacement only if it has read the first transaction. The base fee keeps that one out of the blocks.
      const read = await until(async () => {
        await node.rpc("anvil_setNextBlockBaseFeePerGas", toHex(10n ** 11n));
        await node.rpc("evm_mine");
        return requests.calls.find((call) => (call.arguments[0] as { method: string }).method === "eth_getTransactionByHash");
      });
      await read.result;
      const fast = await pay(10n ** 12n);
      await node.rpc("evm_mine");

      assert.equal((await waiting).transactionHash, fast);
      assert.deepEqual(replacements.map(({ reason }) => reason), ["repriced"]);
      await until(() => pending.includes(fast));
    });
  });
}
