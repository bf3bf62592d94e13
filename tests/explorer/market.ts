import type { TestContext } from "node:test";
import { BUILD_INFO, bytecode } from "./build.ts";
import { startExplorer, type Options } from "./explorer.ts";

/** An explorer on a chain where account 1 holds 5,000 coins, and account 2 sells at 250 each. */
export async function startMarket(t: TestContext, options: Options = {}) {
  const explorer = await startExplorer(t, { ...options, flags: ["--artifacts", BUILD_INFO, ...(options.flags ?? [])] });
  const { node, accounts, send } = explorer;
  async function deploy(data: string): Promise<string> {
    const hash = await send({ data });
    return (await node.rpc<{ contractAddress: string }>("eth_getTransactionReceipt", hash)).contractAddress;
  }
  /** From account 1. The stated gas lets a failing call be mined. */
  async function call(to: string, signature: string, args: string[], fields: object = {}): Promise<string> {
    return send({ from: accounts[1], to, gas: 3_000_000, data: await node.rpc("devnode_encodeCall", signature, args), ...fields });
  }
  const coin = await deploy(bytecode("Coin"));
  const market = await deploy(bytecode("Market") + coin.slice(2).padStart(64, "0"));
  await call(coin, "mint(address,uint256)", [accounts[1], "5000"]);
  await call(market, "list((address,uint256))", [`(${accounts[2]},250)`]);
  const buy = (amount: number, fields?: object) => call(market, "buy(uint256,uint256,string)", ["0", String(amount), "coffee for the team"], fields);
  return { ...explorer, coin, market, deploy, call, buy };
}
