// The accounts, contracts and amounts that the scripts share.
import { encodeDeployData, encodeFunctionData, numberToHex, type Abi } from "viem";
import { mnemonicToAccount } from "viem/accounts";
import type { Contract, Hex } from "../../harness/contracts.ts";
import type { Player } from "../player.ts";

const DETERMINISTIC_MNEMONIC = "myth like bonus scare over problem client lizard pioneer submit female collect";

export const signer = (addressIndex: number) => mnemonicToAccount(DETERMINISTIC_MNEMONIC, { addressIndex });
export const account = (index: number) => signer(index).address.toLowerCase() as Hex;
export const [ALICE, BOB, CAROL] = [0, 1, 2].map(account);
/** No node holds its key, and nothing is ever sent to it. */
export const STRANGER = "0x00000000000000000000000000000000000dead0";

export const UNKNOWN_HASH = `0x${"ab".repeat(32)}`;
const PLENTY_OF_GAS = numberToHex(3_000_000);

export const gwei = (amount: number) => numberToHex(amount * 1e9);
export const ether = (amount: number) => numberToHex(BigInt(amount) * 10n ** 18n);
export const word = (value: number) => numberToHex(value, { size: 32 });

/** Gives a price, because the fees that Ganache fills in are one of its bugs and would change every hash. */
export const sentBy = (from: Hex) => ({ from, gasPrice: gwei(2) });

export const calldata = ({ abi }: Contract, functionName: string, ...args: unknown[]) =>
  encodeFunctionData({ abi: abi as Abi, functionName, args });

export const initCode = ({ abi, bytecode }: Contract, ...args: unknown[]) =>
  encodeDeployData({ abi: abi as Abi, bytecode, args });

export async function deploy(player: Player, step: string, data: Hex): Promise<Hex> {
  const receipt = await player.transact(step, { ...sentBy(ALICE), data, gas: PLENTY_OF_GAS });
  return receipt.contractAddress;
}

/** Init code that returns `runtime`: PUSH1 length, DUP1, PUSH1 11, PUSH1 0, CODECOPY, PUSH1 0, RETURN. */
export function returning(runtime: string): Hex {
  const code = runtime.replaceAll(" ", "");
  return `0x60${(code.length / 2).toString(16).padStart(2, "0")}80600b6000396000f3${code}`;
}

/** Init code of a contract that returns the one word that `opcodes` leave on the stack. */
export const reporting = (opcodes: string) => returning(`${opcodes} 600052 60206000f3`);
