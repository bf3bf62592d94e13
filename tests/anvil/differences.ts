// Where devnode answers otherwise than Anvil 1.7.1 on purpose. Each entry states both answers, so it fails if either changes.
import { concat, toHex, zeroAddress, type Hex } from "viem";
import type { Difference } from "../harness/differences.ts";
import { COUNTER, DELEGATOR, STRANGER } from "./blocks.ts";

export type View = "receipt" | "call trace" | "Parity trace" | "replayed trace" | "state diff";

/** What Anvil's other methods say of a transaction. The expected values come from here. */
export interface Facts {
  transaction: { gas: Hex; value: Hex };
  receipt: { gasUsed: Hex; cumulativeGasUsed: Hex; effectiveGasPrice: Hex; contractAddress: Hex | null };
  traces: { action: { gas: Hex } }[];
  baseFee: Hex;
}

interface KnownDifference {
  views: View[];
  /** The names of the blocks that show it. By default, all do. */
  blocks?: string[];
  fields(facts: Facts): Difference[];
}

const bornWith = (address: Hex, balance: Hex): Difference[] => [
  [`${address}.balance.+`, balance, undefined],
  [`${address}.balance.*`, undefined, { from: "0x0", to: balance }],
  [`${address}.code`, { "+": "0x" }, "="],
  [`${address}.nonce`, { "+": "0x0" }, "="],
];

const tip = ({ receipt, baseFee }: Facts) => toHex(BigInt(receipt.gasUsed) * (BigInt(receipt.effectiveGasPrice) - BigInt(baseFee)));

const KNOWN: KnownDifference[] = [
  // In geth the top frame has the transaction's gas limit. Anvil takes the intrinsic gas off, as Parity traces do.
  {
    views: ["call trace"],
    fields: ({ transaction, traces }) => [["gas", transaction.gas, traces[0].action.gas]],
  },
  // In geth the top frame has used what the transaction did. Anvil adds the transactions before it in the block.
  {
    views: ["call trace"],
    fields: ({ receipt: { gasUsed, cumulativeGasUsed } }) => (gasUsed === cumulativeGasUsed ? [] : [["gasUsed", gasUsed, cumulativeGasUsed]]),
  },
  // devnode has geth's words, capitalised in Parity traces like the other errors there. Anvil has the name of revm's variant.
  {
    views: ["call trace"],
    blocks: ["a CREATE2 collision"],
    fields: () => [["calls.0.error", "contract address collision", "CreateCollision"]],
  },
  {
    views: ["Parity trace", "replayed trace"],
    blocks: ["a CREATE2 collision"],
    fields: () => [["1.error", "Contract address collision", "CreateCollision"]],
  },
  // A reverted creation leaves no contract, and Parity names none. Anvil names one, with the revert data for its code.
  {
    views: ["Parity trace", "replayed trace"],
    blocks: ["a deployment that reverts"],
    fields: ({ receipt }) => [
      ["0.result.output", "0x", undefined],
      ["0.result.address", undefined, receipt.contractAddress],
      ["0.result.code", undefined, "0x"],
    ],
  },
  // Parity leaves out an inner call to a precompile unless it carries value. Anvil does so only when it replays.
  {
    views: ["Parity trace"],
    blocks: ["an inner call to the identity precompile", "an inner call that a precompile rejects"],
    fields: ({ traces }) => [
      ["0.subtraces", 0, 1],
      ["1", undefined, traces[1]],
    ],
  },
  // Parity marks each field of a new account with "+". Anvil shows one that a payment creates as having been there.
  {
    views: ["state diff"],
    blocks: ["a legacy payment"],
    fields: (facts) => [...bornWith(STRANGER, facts.transaction.value), ...bornWith(zeroAddress, tip(facts))],
  },
  {
    views: ["state diff"],
    blocks: ["an inner payment to a precompile"],
    fields: ({ transaction }) => bornWith(toHex(4, { size: 20 }), transaction.value),
  },
  // An authorization changes the account's code (EIP-7702), and Anvil misses that.
  {
    views: ["state diff"],
    blocks: ["a type 4 call to the account that it delegates"],
    fields: () => [[`${DELEGATOR}.code`, { "*": { from: "0x", to: concat(["0xef0100", COUNTER]) } }, "="]],
  },
];

/** All that should differ in one view of a transaction of the block named `block`. */
export function knownDifferences(block: string, view: View, facts: Facts): Difference[] {
  return KNOWN.filter(({ views, blocks }) => views.includes(view) && (blocks?.includes(block) ?? true)).flatMap(({ fields }) => fields(facts));
}
