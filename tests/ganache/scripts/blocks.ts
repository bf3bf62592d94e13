// Transfers of each type, and every way to read them back.
import { parseGwei } from "viem";
import type { Script } from "../player.ts";
import { account, ALICE, BOB, CAROL, ether, gwei, signer, STRANGER, UNKNOWN_HASH, word } from "./cast.ts";

const accessList = [{ address: BOB, storageKeys: [word(1)] }];

const TRANSFERS = {
  "fee market transfer": { maxFeePerGas: gwei(5), maxPriorityFeePerGas: gwei(2), accessList },
  "legacy transfer": { gasPrice: gwei(3), gas: "0x5208" },
  "access list transfer": { type: "0x1", gasPrice: gwei(3), accessList },
  "transfer with only a fee cap": { maxFeePerGas: gwei(4) },
  "transfer with input": { input: "0x00ff", gasPrice: gwei(3) },
};

const raw = { to: BOB, value: 1n, gas: 21_000n, gasPrice: parseGwei("2") };
const RAW_TRANSFERS = {
  "raw legacy transfer": { ...raw, nonce: 0, chainId: 1337 },
  "raw transfer from before EIP-155": { ...raw, nonce: 1 },
  "raw fee market transfer": { ...raw, nonce: 2, chainId: 1337, gasPrice: undefined, maxFeePerGas: parseGwei("2") },
};

export const blocks: Script = async (player) => {
  await player.ask("genesis", "eth_getBlockByNumber", "earliest", false);

  for (const [name, fields] of Object.entries(TRANSFERS)) {
    const receipt = await player.transact(name, { from: ALICE, to: BOB, value: ether(1), ...fields });
    await player.ask(`${name}: transaction`, "eth_getTransactionByHash", receipt.transactionHash);
  }
  for (const [name, fields] of Object.entries(RAW_TRANSFERS)) {
    const hash = await player.ask(name, "eth_sendRawTransaction", await signer(2).signTransaction(fields));
    await player.ask(`${name}: transaction`, "eth_getTransactionByHash", hash);
  }

  const { hash } = await player.ask<{ hash: string }>("block with hashes", "eth_getBlockByNumber", "0x1", false);
  await player.ask("block with transactions", "eth_getBlockByHash", hash, true);
  await player.ask("block with a legacy transaction", "eth_getBlockByNumber", "0x2", true);
  for (const tag of ["latest", "safe", "finalized", "pending"]) {
    await player.askFor<{ number: string }>(`${tag} block`, ({ number }) => number, "eth_getBlockByNumber", tag, false);
  }
  for (const [by, id] of [["Number", "0x1"], ["Hash", hash]]) {
    await player.ask(`transaction count by ${by}`, `eth_getBlockTransactionCountBy${by}`, id);
    await player.ask(`transaction by ${by} and index`, `eth_getTransactionByBlock${by}AndIndex`, id, "0x0");
    await player.ask(`index past the end by ${by}`, `eth_getTransactionByBlock${by}AndIndex`, id, "0x1");
    await player.ask(`uncle count by ${by}`, `eth_getUncleCountByBlock${by}`, id);
    await player.ask(`uncle by ${by}`, `eth_getUncleByBlock${by}AndIndex`, id, "0x0");
  }
  await player.ask("unknown transaction", "eth_getTransactionByHash", UNKNOWN_HASH);
  await player.ask("unknown receipt", "eth_getTransactionReceipt", UNKNOWN_HASH);

  const coinbase = `0x${"00".repeat(20)}`;
  for (const [name, address] of Object.entries({ ALICE, BOB, CAROL, STRANGER, coinbase })) {
    await player.ask(`balance of ${name}`, "eth_getBalance", address, "latest");
    await player.ask(`nonce of ${name}`, "eth_getTransactionCount", address, "latest");
  }
  await player.ask("balance at an old block", "eth_getBalance", ALICE, "0x1");
  await player.ask("balance with no block", "eth_getBalance", ALICE);
  await player.ask("gas price after some blocks", "eth_gasPrice");

  await player.ask("fee history", "eth_feeHistory", "0x4", "0x4", [10, 90]);
  await player.ask("fee history without percentiles", "eth_feeHistory", "0x2", "latest", []);
  await player.ask("fee history back to genesis", "eth_feeHistory", "0x10", "0x1", [50]);
  await player.ask("fee history with falling percentiles", "eth_feeHistory", "0x1", "latest", [90, 10]);
  await player.ask("fee history of no blocks", "eth_feeHistory", "0x0", "latest", [50]);
  await player.ask("fee history up to pending", "eth_feeHistory", "0x2", "pending", [50]);

  const unpriced = { from: account(6), to: BOB };
  const sent = await player.askFor("transfer with defaults", (hash) => hash.length, "eth_sendTransaction", unpriced);
  const filledIn = ({ type, gas, gasPrice, maxFeePerGas, maxPriorityFeePerGas }: Record<string, string>) => ({
    type,
    gas,
    gasPrice,
    maxFeePerGas,
    tipFitsCap: BigInt(maxPriorityFeePerGas) <= BigInt(maxFeePerGas),
  });
  await player.askFor("defaults of a transfer", filledIn, "eth_getTransactionByHash", sent);
};
