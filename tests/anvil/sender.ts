import { getContractAddress, parseGwei, type Address, type Hex, type TransactionSerializable } from "viem";
import { mnemonicToAccount } from "viem/accounts";
import { MNEMONIC } from "../harness/node.ts";

const CHAIN_ID = 31337;
const FEES = { maxFeePerGas: parseGwei("9"), maxPriorityFeePerGas: parseGwei("2") };

/** A funded account that signs with no node at hand, and so counts its own nonce. */
export function sender(addressIndex: number) {
  const account = mnemonicToAccount(MNEMONIC, { addressIndex });
  let nonce = 0;
  return {
    address: account.address,
    /** Where the next transaction will deploy. */
    nextContract: (): Address => getContractAddress({ from: account.address, nonce: BigInt(nonce) }),
    /** Signs as type 2, unless `fields` imply another type. */
    sign(fields: TransactionSerializable): Promise<Hex> {
      const defaults = { chainId: CHAIN_ID, nonce: nonce++, gas: 2_000_000n, ...(fields.gasPrice ? {} : FEES) };
      return account.signTransaction({ ...defaults, ...fields } as TransactionSerializable);
    },
    authorize: (address: Address) => account.signAuthorization!({ address, chainId: CHAIN_ID, nonce: nonce++ }),
  };
}
