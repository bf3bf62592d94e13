// Uniswap V2 and V3, as their npm packages build them, with a route from wrapped ether over a middle token to a last one.
import { createRequire } from "node:module";
import { encodeDeployData, encodeFunctionData, encodePacked, maxUint256, zeroAddress, type Abi } from "viem";
import { Token, type Hex } from "../../tests/harness/contracts.ts";
import type { Client } from "../rpc/client.ts";
import { hex, send } from "../rpc/transactions.ts";

export const SOLD = 10n ** 18n;
const RESERVE = 1000n * SOLD;
const GAS = hex(10_000_000);
/** A V3 pool with a fee of 0.3%, at a price of one, with liquidity over all of its ticks. */
const POOL = { fee: 3000, sqrtPrice: 2n ** 96n, lastTick: 887_220 };

interface Build {
  abi: Abi;
  bytecode: string;
}

export interface Call {
  to: Hex;
  data: Hex;
}

export interface Exchange {
  router: Hex;
  /** Sells `SOLD` of wrapped ether through both pools. With `isEther`, the router wraps the call's value first. */
  swap(recipient: Hex, isEther: boolean): Call & { value: Hex };
}

export type Market = Awaited<ReturnType<typeof deployMarket>>;

const load = (path: string) => createRequire(import.meta.url)(`@uniswap/${path}.json`) as Build;
const loadV3 = (part: string, name: string) => load(`v3-${part}/artifacts/contracts/${name}.sol/${name}`);

/** `owner` is left with wrapped ether, and has approved both routers. */
export async function deployMarket(client: Client, owner: Hex) {
  const transact = (call: object) => send(client, { from: owner, gas: GAS, ...call });
  const deploy = async ({ abi, bytecode }: Build, ...args: unknown[]) => {
    const { contractAddress: to } = await transact({ data: encodeDeployData({ abi, bytecode: `0x${bytecode.replace(/^0x/, "")}`, args }) });
    return { address: to, call: (functionName: string, ...args: unknown[]): Call => ({ to, data: encodeFunctionData({ abi, functionName, args }) }) };
  };

  const weth = await deploy(load("v2-periphery/build/WETH9"));
  await transact({ ...weth.call("deposit"), value: hex(3n * RESERVE) });
  const [middle, last] = [await deploy(Token as Build, 10n * RESERVE), await deploy(Token as Build, 10n * RESERVE)];
  const v2Factory = await deploy(load("v2-core/build/UniswapV2Factory"), owner);
  const v2 = await deploy(load("v2-periphery/build/UniswapV2Router02"), v2Factory.address, weth.address);
  const v3Factory = await deploy(loadV3("core", "UniswapV3Factory"));
  const v3 = await deploy(loadV3("periphery", "SwapRouter"), v3Factory.address, weth.address);
  const positions = await deploy(loadV3("periphery", "NonfungiblePositionManager"), v3Factory.address, weth.address, zeroAddress);

  for (const token of [weth, middle, last]) {
    for (const spender of [v2, v3, positions]) await transact(token.call("approve", spender.address, maxUint256));
  }
  for (const end of [weth, last]) {
    const pair = [end.address, middle.address].sort();
    await transact(v2.call("addLiquidity", ...pair, RESERVE, RESERVE, 0n, 0n, owner, maxUint256));
    await transact(positions.call("createAndInitializePoolIfNecessary", ...pair, POOL.fee, POOL.sqrtPrice));
    await transact(positions.call("mint", [...pair, POOL.fee, -POOL.lastTick, POOL.lastTick, RESERVE, RESERVE, 0n, 0n, owner, maxUint256]));
  }
  // A pool's first swap in a later second costs more gas, which an estimate on the pool's own last block would miss.
  await client.rpc("evm_increaseTime", 12);
  await client.rpc("evm_mine");

  const path = [weth.address, middle.address, last.address];
  const v3Path = encodePacked(["address", "uint24", "address", "uint24", "address"], [weth.address, POOL.fee, middle.address, POOL.fee, last.address]);
  const paying = (isEther: boolean, call: Call) => ({ ...call, value: hex(isEther ? SOLD : 0) });
  const exchanges: Record<"V2" | "V3", Exchange> = {
    V2: {
      router: v2.address,
      swap: (to, isEther) =>
        paying(isEther, isEther ? v2.call("swapExactETHForTokens", 0n, path, to, maxUint256) : v2.call("swapExactTokensForTokens", SOLD, 0n, path, to, maxUint256)),
    },
    V3: { router: v3.address, swap: (to, isEther) => paying(isEther, v3.call("exactInput", [v3Path, to, maxUint256, SOLD, 0n])) },
  };
  return { owner, weth, last, exchanges };
}
