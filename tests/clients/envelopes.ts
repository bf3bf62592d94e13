// A plain payment as each of the transaction types 0 to 2, with what the protocol charges for it.
import { zeroHash } from "viem";
import { STRANGER } from "./accounts.ts";

const GWEI = 10n ** 9n;
const accessList = [{ address: STRANGER, storageKeys: [zeroHash] }];

export const ENVELOPES = [
  { type: 0, name: "legacy", fields: { gasPrice: 5n * GWEI }, gasUsed: 21_000n, price: () => 5n * GWEI },
  {
    type: 1,
    name: "eip2930",
    fields: { gasPrice: 5n * GWEI, accessList },
    gasUsed: 21_000n + 2_400n + 1_900n,
    price: () => 5n * GWEI,
  },
  {
    type: 2,
    name: "eip1559",
    fields: { maxFeePerGas: 9n * GWEI, maxPriorityFeePerGas: 2n * GWEI },
    gasUsed: 21_000n,
    price: (baseFee: bigint) => baseFee + 2n * GWEI,
  },
] as const;

/** The code of an account that has delegated to `target`, by EIP-7702. */
export const delegationTo = (target: string) => `0xef0100${target.slice(2).toLowerCase()}`;
