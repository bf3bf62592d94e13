// A scripted test suite of Uniswap V2, on the builds and sources that Uniswap published.
import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { encodeDeployData, encodeFunctionData, maxUint256, type Abi } from "viem";
import type { Hex } from "../../tests/harness/contracts.ts";
import type { Client } from "../rpc/client.ts";
import { ALICE, hex, revert, send, stranger } from "../rpc/transactions.ts";

const require = createRequire(import.meta.url);
const RESERVE = 10n ** 21n;
const GAS = hex(8_000_000);

/** Each test calls `swap` on the pair so often. */
export const SWAPS_IN_A_TEST = 2;

/** Copies the packages out of `node_modules`, which coverage leaves out, and returns the files of their builds. */
export function copyProjects(folder: string): string[] {
  const copy = (name: string, path: string, project: string) =>
    cpSync(join(dirname(require.resolve(`@uniswap/${name}/package.json`)), path), join(folder, project, path), { recursive: true });
  for (const name of ["lib", "v2-core"]) copy(name, "contracts", `v2-periphery/node_modules/@uniswap/${name}`);
  return ["v2-core", "v2-periphery"].map((name) => {
    for (const path of ["contracts", "build/Combined-Json.json"]) copy(name, path, name);
    return join(folder, name, "build/Combined-Json.json");
  });
}

export const swapsIn = (tracefile: string) => Number(/^FNDA:(\d+),UniswapV2Pair\.swap$/m.exec(readFileSync(tracefile, "utf8"))?.[1]);

const buildOf = (project: string, name: string) => require(`@uniswap/${project}/build/${name}.json`) as { abi: Abi; bytecode: string };

function contractAt(address: Hex, abi: Abi) {
  const call = (functionName: string, ...args: unknown[]) => ({ from: ALICE, to: address, gas: GAS, data: encodeFunctionData({ abi, functionName, args }) });
  return { address, call };
}

/** Deploys a market, and runs `tests` tests on it, each from a snapshot: five transactions, four calls and a call that fails. */
export async function runSuite(client: Client, tests: number): Promise<void> {
  const read = (call: object) => client.rpc("eth_call", call, "latest");
  const deploy = async (project: string, name: string, ...args: unknown[]) => {
    const { abi, bytecode } = buildOf(project, name);
    const { contractAddress } = await send(client, { from: ALICE, gas: GAS, data: encodeDeployData({ abi, bytecode: `0x${bytecode}`, args }) });
    return contractAt(contractAddress, abi);
  };
  const [one, other] = [await deploy("v2-core", "ERC20", 1000n * RESERVE), await deploy("v2-core", "ERC20", 1000n * RESERVE)];
  const factory = await deploy("v2-core", "UniswapV2Factory", ALICE);
  const router = await deploy("v2-periphery", "UniswapV2Router02", factory.address, (await deploy("v2-periphery", "WETH9")).address);
  const [path, toAlice] = [[one.address, other.address], [ALICE, maxUint256]];
  const add = router.call("addLiquidity", ...path, RESERVE, RESERVE, 0, 0, ...toAlice);
  for (const token of [one, other]) await send(client, token.call("approve", router.address, maxUint256));
  await send(client, add);
  const pair = contractAt(`0x${(await read(factory.call("getPair", ...path))).slice(-40)}`, buildOf("v2-core", "UniswapV2Pair").abi);
  await send(client, pair.call("approve", router.address, maxUint256));

  // Encoded once, so that the client's time does not hide the node's.
  const transactions = [
    add,
    router.call("swapExactTokensForTokens", RESERVE / 100n, 0, path, ...toAlice),
    router.call("swapTokensForExactTokens", RESERVE / 100n, maxUint256, path.toReversed(), ...toAlice),
    router.call("removeLiquidity", ...path, RESERVE / 2n, 0, 0, ...toAlice),
    one.call("transfer", stranger(1), 5),
  ];
  const calls = [pair.call("getReserves"), pair.call("totalSupply"), one.call("balanceOf", ALICE), router.call("getAmountsOut", 1000, path)];
  const greedy = router.call("swapExactTokensForTokens", 1000, RESERVE, path, ...toAlice);
  for (let test = 0; test < tests; test++) {
    const snapshot = await client.rpc("evm_snapshot");
    for (const transaction of transactions) await send(client, transaction);
    for (const call of calls) await read(call);
    await assert.rejects(read(greedy), /INSUFFICIENT_OUTPUT_AMOUNT/);
    await revert(client, snapshot);
  }
}
