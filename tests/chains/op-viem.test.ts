import assert from "node:assert/strict";
import { describe, it, type TestContext } from "node:test";
import { createWalletClient, erc20Abi, http, keccak256, publicActions, stringToHex } from "viem";
import { mnemonicToAccount } from "viem/accounts";
import { optimism } from "viem/chains";
import { getWithdrawals, publicActionsL2, serializeTransaction, walletActionsL2 } from "viem/op-stack";
import { MNEMONIC } from "../harness/node.ts";
import { BOB, ETHER, devnode } from "./nodes.ts";
import { L1_SENDER, OPERATOR_PRICES, PRICES, RECIPIENT, SMALL_L1_FEE, WETH, noise, setPrices } from "./op-stack.ts";

const account = mnemonicToAccount(MNEMONIC);

async function connect(t: TestContext) {
  const node = await devnode(t, "--optimism", "--hardfork", "isthmus", "--chain-id", optimism.id);
  await setPrices(node, OPERATOR_PRICES);
  const wallet = createWalletClient({ account, chain: optimism, transport: http(node.http), pollingInterval: 20 });
  return wallet.extend(publicActions).extend(publicActionsL2()).extend(walletActionsL2());
}

describe("viem's OP Stack actions", () => {
  it("estimate the fees that a transfer then pays", async (t) => {
    const client = await connect(t);
    const transfer = { account, to: BOB, value: 1n } as const;
    const operatorFee = (21_000n * OPERATOR_PRICES.operatorFeeScalar) / 10n ** 6n + OPERATOR_PRICES.operatorFeeConstant;
    assert.deepEqual([await client.getL1BaseFee(), await client.estimateL1Gas(transfer), await client.estimateL1Fee(transfer)], [PRICES.baseFee, 1600n, SMALL_L1_FEE]);
    assert.deepEqual([await client.estimateOperatorFee(transfer), await client.estimateTotalGas(transfer)], [operatorFee, 22_600n]);
    assert.equal(await client.estimateTotalFee(transfer), SMALL_L1_FEE + operatorFee + 21_000n * (await client.getGasPrice()));

    const before = await client.getBalance(account);
    const { l1Fee, l1GasUsed, l1GasPrice, effectiveGasPrice } = await client.waitForTransactionReceipt({ hash: await client.sendTransaction(transfer) });
    assert.deepEqual([l1Fee, l1GasUsed, l1GasPrice], [SMALL_L1_FEE, 1600n, PRICES.baseFee]);
    assert.equal(before - (await client.getBalance(account)), 1n + SMALL_L1_FEE + operatorFee + 21_000n * effectiveGasPrice);
  });

  it("estimate a large transaction's L1 fee to within 1%, as the signature is not yet known", async (t) => {
    const client = await connect(t);
    const transaction = { account, to: BOB, data: noise(3000) } as const;
    const estimate = await client.estimateL1Fee(transaction);
    const { l1Fee } = await client.waitForTransactionReceipt({ hash: await client.sendTransaction(transaction) });
    assert.ok(Math.abs(Number(estimate) / Number(l1Fee) - 1) < 0.01, `estimated ${estimate}, paid ${l1Fee}`);
  });

  it("estimate a contract's call", async (t) => {
    const client = await connect(t);
    assert.equal(await client.estimateContractL1Fee({ account, address: WETH, abi: erc20Abi, functionName: "approve", args: [BOB, 1n] }), SMALL_L1_FEE);
  });

  it("start a withdrawal, and find it in the receipt", async (t) => {
    const client = await connect(t);
    const hash = await client.initiateWithdrawal({ request: { to: RECIPIENT, gas: 21_000n, value: ETHER } });
    const withdrawals = getWithdrawals(await client.waitForTransactionReceipt({ hash }));
    assert.deepEqual(withdrawals.map(({ sender, target, value, gasLimit }) => [sender, target.toLowerCase(), value, gasLimit]), [[account.address, RECIPIENT, ETHER, 21_000n]]);
  });

  it("send a deposit, and read it from its block", async (t) => {
    const client = await connect(t);
    const fields = { type: "deposit", sourceHash: keccak256(stringToHex("viem")), from: L1_SENDER, to: RECIPIENT, mint: ETHER, value: 5n, gas: 50_000n } as const;
    const { blockNumber, status } = await client.waitForTransactionReceipt({ hash: await client.sendRawTransaction({ serializedTransaction: serializeTransaction(fields) }) });
    const { transactions } = await client.getBlock({ blockNumber, includeTransactions: true });
    assert.deepEqual([status, transactions], ["success", [{ ...transactions[0], ...fields }]]);
  });
});
