// The first accounts of the harness's mnemonic, and an address that no node has a key for.
import { toHex, type Address, type Hex } from "viem";
import { mnemonicToAccount, type HDAccount } from "viem/accounts";
import { MNEMONIC } from "../harness/node.ts";

export const [alice, bob] = [0, 1].map((addressIndex) => mnemonicToAccount(MNEMONIC, { addressIndex }));
export const STRANGER: Address = "0x1111111111111111111111111111111111111111";

export const keyOf = (account: HDAccount): Hex => toHex(account.getHdKey().privateKey!);
