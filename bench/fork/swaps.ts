// A fork's first swap, sent as a wallet does: an estimate, the transaction and its receipt.
import assert from "node:assert/strict";
import { maxUint256 } from "viem";
import type { Hex } from "../../tests/harness/contracts.ts";
import { reportWrong } from "../report/verdict.ts";
import type { Client } from "../rpc/client.ts";
import { ALICE, height, hex, receiptOf, revert, send, stranger } from "../rpc/transactions.ts";
import { compare, printColumns, untilBlock, type Setting } from "./compare.ts";
import { SOLD, type Exchange, type Market } from "./market.ts";

const RECIPIENT = stranger(0);

interface Sender {
  from: Hex;
  isEther: boolean;
  prepare?: (client: Client, exchange: Exchange) => Promise<unknown>;
}

/** Where devnode learns which keys a call reads. Anvil asks for state alone, so it does the same in each. */
const HINTS = [
  { label: "Prestate trace", offer: "everything", prefetch: true, hasGoal: true },
  { label: "Access list", offer: "noTracing", prefetch: true, hasGoal: true },
  { label: "Access list, no overrides", offer: "noOverrides", prefetch: true, hasGoal: false },
  { label: "Off", offer: "noTracing", prefetch: false, hasGoal: false },
] as const;

/** Waits for the block and not for the receipt, because Anvil asks upstream for a receipt that it does not have yet. */
async function estimateAndSend(client: Client, transaction: object): Promise<void> {
  const before = await height(client);
  const hash = await client.rpc("eth_sendTransaction", { ...transaction, gas: await client.rpc("eth_estimateGas", transaction) });
  await untilBlock(client, before + 1);
  await receiptOf(client, hash);
}

export async function swaps(setting: Setting, upstream: Client, { owner, weth, last, exchanges }: Market): Promise<void> {
  const senders: Record<string, Sender> = {
    "Dev account, with ether": { from: ALICE, isEther: true },
    "Dev account, with dealt tokens": {
      from: ALICE,
      isEther: false,
      async prepare(client, { router }) {
        await client.rpc("anvil_dealERC20", ALICE, weth.address, hex(SOLD));
        await estimateAndSend(client, { from: ALICE, ...weth.call("approve", router, maxUint256) });
      },
    },
    "Rich upstream account": { from: owner, isEther: false, prepare: (client) => client.rpc("anvil_impersonateAccount", owner) },
  };
  const bought = (client: Client) => client.rpc("eth_call", last.call("balanceOf", RECIPIENT), "latest");

  printColumns("A cold swap through two Uniswap pools: the estimate, the transaction and its receipt.", "Uniswap", "Sender", "Prefetching");
  for (const [version, exchange] of Object.entries(exchanges)) {
    const snapshot = await upstream.rpc("evm_snapshot");
    await send(upstream, { from: owner, ...exchange.swap(RECIPIENT, true), gas: hex(1_000_000) });
    const expected = await bought(upstream);
    await revert(upstream, snapshot);

    for (const [sender, { from, isEther, prepare }] of Object.entries(senders)) {
      for (const { label, offer, prefetch, hasGoal } of HINTS) {
        await compare(setting, [version, sender, label], {
          offer,
          flags: { devnode: ["--fork.prefetch", String(prefetch)] },
          hasGoal,
          prepare: async ({ client }) => prepare?.(client, exchange),
          run: ({ client }) => estimateAndSend(client, { from, ...exchange.swap(RECIPIENT, isEther) }),
          check: async ({ client }) => assert.equal(await bought(client), expected),
        }).catch((error) => reportWrong(`${version}, ${sender}, ${label}`, error));
      }
    }
  }
}
