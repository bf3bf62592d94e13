// Calls to a function by its signature, such as "balanceOf(address) returns (uint256)".
import { decodeFunctionResult, encodeFunctionData, parseAbi, type Abi, type Hex } from "viem";
import { ALICE, type Node } from "./nodes.ts";

const abiOf = (signature: string): Abi => parseAbi([`function ${signature}`] as string[]);

export const calldata = (signature: string, ...args: unknown[]) => encodeFunctionData({ abi: abiOf(signature), args });

export async function read(node: Node, to: string, signature: string, ...args: unknown[]): Promise<unknown> {
  const data = await node.rpc<Hex>("eth_call", { from: ALICE, to, data: calldata(signature, ...args) }, "latest");
  return decodeFunctionResult({ abi: abiOf(signature), data });
}

/** The result of a function that returns one number. */
export const readNumber = async (node: Node, to: string, signature: string, ...args: unknown[]) =>
  (await read(node, to, `${signature} returns (uint256)`, ...args)) as bigint;
