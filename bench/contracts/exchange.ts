// Our ERC-20, and a Uniswap V2 pair of two of them.
import { createRequire } from "node:module";
import { encodeDeployData, encodeFunctionData, type Abi } from "viem";
import { Token, type Hex } from "../../tests/harness/contracts.ts";
import type { Client } from "../rpc/client.ts";
import { ALICE, hex, send } from "../rpc/transactions.ts";

export const RESERVE = 10n ** 21n;
const GAS = hex(6_000_000);

const uniswap = (name: string) => createRequire(import.meta.url)(`@uniswap/v2-core/build/${name}.json`) as { abi: Abi; bytecode: string };

function contractAt(to: Hex, abi: Abi) {
  return {
    address: to,
    call: (functionName: string, ...args: unknown[]) => ({ from: ALICE, to, data: encodeFunctionData({ abi, functionName, args }) }),
  };
}

async function deploy(client: Client, abi: Abi, bytecode: Hex, ...args: unknown[]) {
  const { contractAddress } = await send(client, { from: ALICE, gas: GAS, data: encodeDeployData({ abi, bytecode, args }) });
  return contractAt(contractAddress, abi);
}

export const deployToken = (client: Client) => deploy(client, Token.abi as Abi, Token.bytecode, 1000n * RESERVE);

/** The pair holds `RESERVE` of each token, and they are in its order. */
export async function deployPair(client: Client) {
  const [one, other] = [await deployToken(client), await deployToken(client)];
  const [token0, token1] = BigInt(one.address) < BigInt(other.address) ? [one, other] : [other, one];
  const { abi, bytecode } = uniswap("UniswapV2Factory");
  const factory = await deploy(client, abi, `0x${bytecode}`, ALICE);
  await send(client, { ...factory.call("createPair", one.address, other.address), gas: GAS });
  const found = await client.rpc("eth_call", factory.call("getPair", one.address, other.address), "latest");
  const pair = contractAt(`0x${found.slice(-40)}`, uniswap("UniswapV2Pair").abi);
  for (const token of [one, other]) await send(client, { ...token.call("transfer", pair.address, RESERVE), gas: GAS });
  await send(client, { ...pair.call("mint", ALICE), gas: GAS });
  return { pair, token0, token1 };
}
