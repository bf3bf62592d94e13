// The pool while mining is stopped: order, replacement and nonce gaps.
import { Counter } from "../../harness/contracts.ts";
import type { Script } from "../player.ts";
import { account, calldata, deploy, gwei, initCode } from "./cast.ts";

export const pool: Script = async (player) => {
  const [thrifty, generous, hasty] = [3, 4, 5].map(account);
  const counter = await deploy(player, "deploy a counter for the pool", initCode(Counter, 1n));
  const send = (step: string, from: string, fields: object) =>
    player.ask(step, "eth_sendTransaction", { from, to: counter, data: calldata(Counter, "add", 1n), ...fields });

  await player.ask("stop mining", "miner_stop");
  await player.ask("mining while stopped", "eth_mining");
  const replaced = await send("pool a transaction", thrifty, { gasPrice: gwei(2) });
  await send("replace it for 5% more", thrifty, { nonce: "0x0", gasPrice: gwei(2.1) });
  const replacement = await send("replace it for 10% more", thrifty, { nonce: "0x0", gasPrice: gwei(2.2) });
  await send("pool its successor", thrifty, { gasPrice: gwei(2) });
  const best = await send("pool a better offer", generous, { maxFeePerGas: gwei(9), maxPriorityFeePerGas: gwei(5) });
  await send("pool one after a gap", hasty, { nonce: "0x1", gasPrice: gwei(2) });

  await player.ask("pool with pending and queued", "txpool_content");
  await player.ask("pending transaction", "eth_getTransactionByHash", best);
  await player.ask("replaced transaction", "eth_getTransactionByHash", replaced);
  await player.ask("receipt while pending", "eth_getTransactionReceipt", best);
  await player.ask("latest nonce with a pool", "eth_getTransactionCount", thrifty, "latest");
  await player.ask("pending nonce with a pool", "eth_getTransactionCount", thrifty, "pending");

  await player.ask("mine the pool", "evm_mine");
  await player.ask("block of three transactions", "eth_getBlockByNumber", "latest", false);
  await player.ask("second receipt of a block", "eth_getTransactionReceipt", replacement);
  await player.ask("logs of three transactions", "eth_getLogs", { address: counter });
  await player.ask("fee history of three transactions", "eth_feeHistory", "0x1", "latest", [0, 50, 100]);

  await send("fill the gap", hasty, { nonce: "0x0", gasPrice: gwei(2) });
  await player.ask("start mining", "miner_start");
  await player.ask("block mined on starting", "eth_getBlockByNumber", "latest", false);
  await player.ask("emptied pool", "txpool_content");
};
