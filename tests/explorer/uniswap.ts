// A swap that fails as many real ones do. The token that is sold burns 1% of each transfer, so the pair gets less than the router
// promised it, and reverts with "UniswapV2: K".
import assert from "node:assert/strict";
import type { RunningNode } from "../harness/node.ts";
import { INIT_CODE } from "./uniswap-build.ts";

const ETHER = 10n ** 18n;
const SUPPLY = 10_000n * ETHER;
const DEPOSIT = 1000n * ETHER;
export const DEADLINE = 4_000_000_000n;

const afterBurn = (amount: bigint): bigint => amount - amount / 100n;

export const SOLD = 5n * ETHER;
export const RECEIVED = afterBurn(SOLD);
export const RESERVE_IN = afterBurn(DEPOSIT);
export const RESERVE_OUT = DEPOSIT;
/** The constant product's price, after the fee of 0.3%. */
export const BOUGHT = (SOLD * 997n * RESERVE_OUT) / (RESERVE_IN * 1000n + SOLD * 997n);

const word = (value: string | bigint): string => BigInt(value).toString(16).padStart(64, "0");

/** Account 0 provides the liquidity and sells. Account 1 is to get what is bought. */
export async function deployUniswap(node: RunningNode) {
  const [seller, recipient] = (await node.rpc<string[]>("eth_accounts")).map((account) => account.toLowerCase());
  async function send(fields: object, status: string) {
    const hash = await node.rpc<string>("eth_sendTransaction", { from: seller, gas: 6_000_000, ...fields });
    const receipt = await node.rpc<{ status: string; contractAddress: string }>("eth_getTransactionReceipt", hash);
    assert.equal(receipt.status, status);
    return { hash, created: receipt.contractAddress };
  }
  const deploy = async (code: string, ...args: (string | bigint)[]) => (await send({ data: code + args.map(word).join("") }, "0x1")).created;
  async function call(to: string, signature: string, args: (string | bigint)[], status = "0x1"): Promise<string> {
    return (await send({ to, data: await node.rpc("devnode_encodeCall", signature, args.map(String)) }, status)).hash;
  }

  const [sold, bought] = [await deploy(INIT_CODE.deflatingToken, SUPPLY), await deploy(INIT_CODE.token, SUPPLY)];
  assert.ok(sold < bought, "the tests take the sold token for the pair's token0");
  const factory = await deploy(INIT_CODE.factory, seller);
  const router = await deploy(INIT_CODE.router, factory, bought);
  for (const token of [sold, bought]) await call(token, "approve(address,uint256)", [router, SUPPLY]);
  const addLiquidity = "addLiquidity(address,address,uint256,uint256,uint256,uint256,address,uint256)";
  await call(router, addLiquidity, [sold, bought, DEPOSIT, DEPOSIT, 0n, 0n, seller, DEADLINE]);

  const swap = (from: string, to: string, status: string) =>
    call(router, "swapExactTokensForTokens(uint256,uint256,address[],address,uint256)", [SOLD, 1n, `[${from},${to}]`, recipient, DEADLINE], status);
  return { seller, recipient, router, failingSwap: () => swap(sold, bought, "0x0"), workingSwap: () => swap(bought, sold, "0x1") };
}
