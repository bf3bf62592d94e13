// The OP Stack's addresses, L1 prices and deposits, from specs.optimism.io.
import { concat, keccak256, pad, stringToHex, toHex, toRlp, type Hex } from "viem";
import { ETHER, GWEI, address, setSlot, type Node } from "./nodes.ts";

const predeploy = (last: Hex): Hex => `0x42${pad(last, { size: 19 }).slice(2)}`;
export const [WETH, ORACLE, L1_BLOCK, MESSAGE_PASSER] = (["0x06", "0x0f", "0x15", "0x16"] as const).map(predeploy);
export const [SEQUENCER_VAULT, BASE_FEE_VAULT, L1_FEE_VAULT, OPERATOR_VAULT] = (["0x11", "0x19", "0x1a", "0x1b"] as const).map(predeploy);
export const DEPOSITOR = "0xdeaddeaddeaddeaddeaddeaddeaddeaddead0001";

/** The hardforks that Hardhat has too. */
export const HARDHAT_HARDFORKS = ["regolith", "canyon", "ecotone", "fjord", "granite", "holocene", "isthmus"];

export const PRICES = {
  baseFee: 10n * GWEI,
  overhead: 188n,
  scalar: 684_000n,
  baseFeeScalar: 2000n,
  blobBaseFee: 1_234_567n,
  blobBaseFeeScalar: 800_000n,
  operatorFeeScalar: 0n,
  operatorFeeConstant: 0n,
  daFootprintGasScalar: 0n,
};
export const OPERATOR_PRICES = { operatorFeeScalar: 7_654_321n, operatorFeeConstant: 5000n };

/** The L1 fee from Fjord on of a small transaction, which counts as 100 bytes. */
export const SMALL_L1_FEE = (100n * (16n * PRICES.baseFeeScalar * PRICES.baseFee + PRICES.blobBaseFeeScalar * PRICES.blobBaseFee)) / 10n ** 6n;

/** Writes `PRICES`, with `changes`, to L1Block's slots, and mines a block. */
export async function setPrices(node: Node, changes: Partial<typeof PRICES> = {}): Promise<void> {
  const prices = { ...PRICES, ...changes };
  const slots = {
    1: prices.baseFee,
    3: (prices.baseFeeScalar << 96n) | (prices.blobBaseFeeScalar << 64n),
    5: prices.overhead,
    6: prices.scalar,
    7: prices.blobBaseFee,
    8: (prices.daFootprintGasScalar << 96n) | (prices.operatorFeeScalar << 64n) | prices.operatorFeeConstant,
  };
  for (const [slot, value] of Object.entries(slots)) await setSlot(node, L1_BLOCK, Number(slot), value);
  await node.rpc("evm_mine");
}

/** An account without a key, as the sender of a deposit may be. */
export const L1_SENDER = address("c1");
export const RECIPIENT = address("c2");

const DEPOSIT = { source: "deposit", from: L1_SENDER as Hex, to: RECIPIENT as Hex, mint: ETHER, value: 0n, gas: 100_000n, data: "0x" as Hex };
export type Deposit = Partial<typeof DEPOSIT>;

/** The bytes of a deposit. One whose `to` is "0x" creates a contract. */
export function deposit(fields: Deposit = {}): Hex {
  const { source, from, to, mint, value, gas, data } = { ...DEPOSIT, ...fields };
  const numbers = [mint, value, gas, 0n].map((number) => (number ? toHex(number) : "0x"));
  return concat(["0x7e", toRlp([keccak256(stringToHex(source)), from, to, ...numbers, data])]);
}

/** `size` bytes that do not compress. */
export function noise(size: number, seed = ""): Hex {
  const words = Array.from({ length: Math.ceil(size / 32) }, (_, i) => keccak256(stringToHex(`${seed} ${i}`)).slice(2));
  return `0x${words.join("").slice(0, 2 * size)}`;
}
