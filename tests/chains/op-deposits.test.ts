import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { concat, getContractAddress, keccak256, toHex, toRlp, type Hex } from "viem";
import { ALICE, BOB, ETHER, address, anvil, balance, devnode, latest, mine, pick, receiptOf, send, sendRaw, word, type Fields, type Node } from "./nodes.ts";
import { BASE_FEE_VAULT, L1_FEE_VAULT, L1_SENDER, OPERATOR_PRICES, OPERATOR_VAULT, RECIPIENT, deposit, setPrices, type Deposit } from "./op-stack.ts";
import { returning, trace, traceBlock } from "./probes.ts";

const [REVERTER, LOOP, CLEARER] = [address("fd"), address("5b"), address("55")];
const CODE = { [REVERTER]: "0x60006000fd", [LOOP]: "0x5b600056", [CLEARER]: "0x600160005560006000556000600055" };

const nonceOf = async (node: Node, account: string) => Number(await node.rpc("eth_getTransactionCount", account, "latest"));

describe("a deposit, beside anvil --optimism", () => {
  const CASES: Record<string, Deposit> = {
    "mints and transfers": { value: 1000n },
    "mints nothing": { mint: 0n },
    "creates a contract": { to: "0x", data: returning("6001"), value: 3n },
    reverts: { to: REVERTER, value: 1000n },
    "runs out of gas": { to: LOOP, value: 1000n },
    "earns a refund": { to: CLEARER },
  };

  async function observe(node: Node, bytes: Hex) {
    const receipt = await sendRaw(node, bytes);
    const transaction = await node.rpc<Fields>("eth_getTransactionByHash", receipt.transactionHash);
    return {
      receipt: pick(receipt, ["transactionHash", "status", "from", "to", "gasUsed", "cumulativeGasUsed", "contractAddress", "depositReceiptVersion"]),
      transaction: pick(transaction, ["hash", "type", "sourceHash", "from", "value", "gas", "input"]),
      // Anvil writes the receipt's type in capitals, and leaves out an empty recipient and mint.
      loose: [Number(receipt.type), transaction.to ?? null, BigInt(transaction.mint ?? 0)],
      nonce: await nonceOf(node, L1_SENDER),
      balances: await Promise.all([L1_SENDER, RECIPIENT, REVERTER, BASE_FEE_VAULT, L1_FEE_VAULT, OPERATOR_VAULT].map((account) => balance(node, account))),
    };
  }

  for (const [name, fields] of Object.entries(CASES)) {
    it(`does the same when it ${name}`, async (t) => {
      const nodes = await Promise.all([devnode(t, "--optimism", "--hardfork", "isthmus"), anvil(t, "--optimism", "--hardfork", "isthmus")]);
      for (const node of nodes) {
        for (const [account, code] of Object.entries(CODE)) await node.rpc("anvil_setCode", account, code);
        await setPrices(node, OPERATOR_PRICES);
      }
      assert.deepEqual(await observe(nodes[0], deposit(fields)), await observe(nodes[1], deposit(fields)));
    });
  }
});

// These follow specs.optimism.io/protocol/deposits.html.
describe("a deposit", () => {
  for (const [fault, fields] of Object.entries({ "sends more than it has": { value: 2n * ETHER }, "lacks the intrinsic gas": { gas: 20_000n } })) {
    it(`that ${fault} is mined as a failure, and keeps its mint`, async (t) => {
      const node = await devnode(t, "--optimism");
      const { status, gasUsed, transactionHash } = await sendRaw(node, deposit(fields));
      assert.deepEqual([status, Number(gasUsed)], ["0x0", "gas" in fields ? 20_000 : 100_000]);
      assert.deepEqual([await balance(node, L1_SENDER), await nonceOf(node, L1_SENDER)], [ETHER, 1]);
      assert.ok((await trace(node, transactionHash)).error);
    });
  }

  it("takes its sender's nonce, which its receipt and its contract's address show", async (t) => {
    const node = await devnode(t, "--optimism");
    await node.rpc("anvil_setNonce", L1_SENDER, "0x5");
    const receipt = await sendRaw(node, deposit({ to: "0x", data: returning("6001") }));
    const transaction = await node.rpc<Fields>("eth_getTransactionByHash", receipt.transactionHash);
    assert.deepEqual([receipt.depositNonce, transaction.nonce, receipt.effectiveGasPrice, receipt.l1Fee], ["0x5", "0x5", "0x0", undefined]);
    assert.equal(receipt.contractAddress, getContractAddress({ from: L1_SENDER, nonce: 5n }).toLowerCase());
  });

  it("is in its block's roots with the encodings of the specification", async (t) => {
    const node = await devnode(t, "--optimism");
    const bytes = deposit();
    const { transactionHash, logsBloom } = await sendRaw(node, bytes);
    // A trie with one entry is a leaf, whose path is the RLP of index 0.
    const rootOf = (entry: Hex) => keccak256(toRlp(["0x2080", entry]));
    const receipt = concat(["0x7e", toRlp(["0x01", toHex(21_000), logsBloom, [], "0x", "0x01"])]);
    assert.deepEqual(pick(await latest(node), ["transactionsRoot", "receiptsRoot"]), { transactionsRoot: rootOf(bytes), receiptsRoot: rootOf(receipt) });
    assert.equal(await node.rpc("eth_getRawTransactionByHash", transactionHash), bytes);
  });

  it("has no receipt version before Canyon", async (t) => {
    const receipt = await sendRaw(await devnode(t, "--optimism", "--hardfork", "regolith"), deposit());
    assert.deepEqual([receipt.depositNonce, receipt.depositReceiptVersion], ["0x0", undefined]);
  });

  it("waits in the pool beside others of its sender, and is mined before paying transactions", async (t) => {
    const node = await devnode(t, "--optimism", "--no-mining");
    const paying = await node.rpc("eth_sendTransaction", { from: ALICE, to: BOB });
    const deposits = [await node.rpc("eth_sendRawTransaction", deposit({ source: "one" })), await node.rpc("eth_sendRawTransaction", deposit({ source: "two" }))];
    assert.deepEqual((await mine(node)).transactions, [...deposits, paying]);
    assert.deepEqual([await balance(node, L1_SENDER), (await receiptOf(node, deposits[1])).depositNonce], [2n * ETHER, "0x1"]);
  });

  it("from an account with a key leaves that account able to send", async (t) => {
    const node = await devnode(t, "--optimism");
    await send(node, { to: BOB });
    await sendRaw(node, deposit({ from: ALICE }));
    assert.deepEqual([(await send(node, { to: BOB })).status, await nonceOf(node, ALICE)], ["0x1", 3]);
  });

  it("is refused as JSON, where it would pass for an ordinary transaction", async (t) => {
    const node = await devnode(t, "--optimism");
    const request = { from: ALICE, to: BOB, gas: "0xffff", sourceHash: word(1), mint: "0x10", isSystemTx: false };
    for (const method of ["eth_sendTransaction", "eth_call"]) await assert.rejects(node.rpc(method, request), /eth_sendRawTransaction/);
  });

  it("is not mined twice", async (t) => {
    const node = await devnode(t, "--optimism");
    await sendRaw(node, deposit());
    await assert.rejects(node.rpc("eth_sendRawTransaction", deposit()), /known|already/i);
    assert.equal(await balance(node, L1_SENDER), ETHER);
  });

  it("traces with its mint, alone and in its block", async (t) => {
    const node = await devnode(t, "--optimism");
    await node.rpc("anvil_setCode", RECIPIENT, returning("3331"));
    const { transactionHash, blockNumber, gasUsed } = await sendRaw(node, deposit({ value: 1000n }));
    const frame = await trace(node, transactionHash);
    assert.deepEqual([frame.from, frame.output, frame.gasUsed], [L1_SENDER, word(ETHER - 1000n), gasUsed]);
    assert.deepEqual(await traceBlock(node, blockNumber), [{ txHash: transactionHash, result: frame }]);
  });

  it("is undone by evm_revert, and can be sent again", async (t) => {
    const node = await devnode(t, "--optimism");
    const snapshot = await node.rpc("evm_snapshot");
    await sendRaw(node, deposit());
    await node.rpc("evm_revert", snapshot);
    assert.equal(await balance(node, L1_SENDER), 0n);
    assert.equal((await sendRaw(node, deposit())).status, "0x1");
  });

  it("is refused when it is cut short, or has more gas than a block", async (t) => {
    const node = await devnode(t, "--optimism");
    await assert.rejects(node.rpc("eth_sendRawTransaction", deposit().slice(0, -4)), /decod|rlp|short/i);
    await assert.rejects(node.rpc("eth_sendRawTransaction", deposit({ gas: 10n ** 12n })), /gas/i);
    assert.equal((await latest(node)).number, "0x0");
  });

  it("is refused by a chain of another kind", async (t) => {
    const node = await devnode(t);
    await assert.rejects(node.rpc("eth_sendRawTransaction", deposit()), /type|deposit/i);
    assert.equal(await balance(node, L1_SENDER), 0n);
  });
});
