import { Wallet } from "ethers";
import { BOB_KEY, hex } from "./chain.ts";

/** Bob's EIP-7702 authorization of `address`, on any chain. */
export function bobDelegatesTo(address: string, nonce = 0) {
  const { r, s, yParity } = new Wallet(BOB_KEY).authorizeSync({ address, nonce, chainId: 0 }).signature;
  return { chainId: "0x0", address, nonce: hex(nonce), yParity: hex(yParity), r: hex(BigInt(r)), s: hex(BigInt(s)) };
}
