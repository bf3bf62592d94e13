import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { Calls, Counter } from "../harness/contracts.ts";
import { inEachDialect, SENDER, WITH_KEY } from "./tools.ts";

const KEYLESS = `0x${"ab".repeat(20)}`;

inEachDialect((foundry) => {
  let counter: string;
  beforeEach(async () => (counter = await foundry.deploy(Counter, "constructor(uint256)", "1")));

  /** Replays a transaction in cast's own EVM, which must spend the gas that the receipt states. */
  async function replay({ transactionHash, gasUsed }: Record<string, string>): Promise<string> {
    const trace = await foundry.cast("run", transactionHash);
    assert.match(trace, new RegExp(`^Gas used: ${Number(gasUsed)}$`, "m"));
    return trace;
  }

  for (const [way, flags, type] of [
    ["a fee-market transaction", WITH_KEY, "0x2"],
    ["a legacy transaction", [...WITH_KEY, "--legacy"], "0x0"],
    ["from an unlocked account", ["--unlocked", "--from", SENDER], "0x2"],
  ] as const) {
    test(`cast send sends ${way}`, async () => {
      const receipt = await foundry.send(...flags, counter, "add(uint256)", "4");
      assert.deepEqual([receipt.status, receipt.type, receipt.from], ["0x1", type, SENDER]);
      assert.equal(await foundry.count(counter), "5");
    });
  }

  test("cast send sends from an impersonated address", async () => {
    await foundry.send(...WITH_KEY, KEYLESS, "--value", "1ether");
    await foundry.cast("rpc", "anvil_impersonateAccount", KEYLESS);
    const receipt = await foundry.send("--unlocked", "--from", KEYLESS, counter, "add(uint256)", "1");
    assert.deepEqual([receipt.status, receipt.from], ["0x1", KEYLESS]);
  });

  test("cast send delegates an account with --auth (EIP-7702)", async () => {
    const { rpc } = foundry.node;
    const snapshot = await rpc("evm_snapshot");
    await foundry.send(...WITH_KEY, "--auth", counter, SENDER, "add(uint256)", "7");
    const seen = [await foundry.cast("code", SENDER), await foundry.count(SENDER)];
    await rpc("evm_revert", snapshot);
    assert.deepEqual(seen, [`0xef0100${counter.slice(2)}`, "7"]);
  });

  test("cast send stops at a failing estimate, and shows the reason", async () => {
    const nonce = await foundry.cast("nonce", SENDER);
    await assert.rejects(foundry.send(...WITH_KEY, counter, "failWithReason()"), /execution reverted: counter says no/);
    assert.equal(await foundry.cast("nonce", SENDER), nonce);
  });

  test("cast run replays inner calls on the state of their time", async () => {
    const calls = await foundry.deploy(Calls);
    const receipt = await foundry.send(...WITH_KEY, calls, "nested(address)", counter);
    await foundry.send(...WITH_KEY, counter, "add(uint256)", "100");

    const trace = await replay(receipt);
    assert.match(trace, /\[staticcall\]\n.*\[Return\] 0x0{63}2\n/);
    assert.match(trace, /\[delegatecall\]/);
    assert.match(trace, /Transaction successfully executed/);
  });

  test("cast run replays a failed transaction to its reason", async () => {
    const hash = await foundry.cast("send", "--async", "--gas-limit", "100000", ...WITH_KEY, counter, "failWithReason()");
    const receipt = await foundry.node.rpc<any>("eth_getTransactionReceipt", hash);
    assert.equal(receipt.status, "0x0");
    assert.match(await replay(receipt), /\[Revert\] counter says no/);
  });

  test("cast run first replays the earlier transactions of the block", async () => {
    const { rpc } = foundry.node;
    const add = (amount: string, nonce: number) =>
      foundry.cast("send", "--async", "--nonce", `${nonce}`, ...WITH_KEY, counter, "add(uint256)", amount);
    const nonce = Number(await foundry.cast("nonce", SENDER));
    await rpc("evm_setAutomine", false);
    await add("2", nonce);
    const second = await add("4", nonce + 1);
    await rpc("evm_mine");
    await rpc("evm_setAutomine", true);

    assert.match(await replay(await rpc("eth_getTransactionReceipt", second)), /\[Return\] 0x0{63}7\n/);
  });
});
