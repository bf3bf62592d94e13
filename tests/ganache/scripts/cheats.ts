// The evm_ and miner_ methods that change state, time and settings.
import { numberToHex } from "viem";
import { Counter } from "../../harness/contracts.ts";
import type { Player, Script } from "../player.ts";
import { ALICE, BOB, calldata, CAROL, ether, gwei, sentBy, word } from "./cast.ts";

export const accountCheats: Script = async (player) => {
  const address = "0x00000000000000000000000000000000000c0de0";
  await player.ask("height before the cheats", "eth_blockNumber");
  await player.ask("set a balance", "evm_setAccountBalance", address, ether(3));
  await player.ask("set a nonce", "evm_setAccountNonce", address, "0x9");
  await player.ask("set code", "evm_setAccountCode", address, Counter.deployedBytecode);
  await player.ask("set a slot", "evm_setAccountStorageAt", address, word(0), word(77));
  await player.ask("block of the last cheat", "eth_getBlockByNumber", "latest", false);
  await player.ask("balance that was set", "eth_getBalance", address, "latest");
  await player.ask("nonce that was set", "eth_getTransactionCount", address, "latest");
  await player.ask("code and slot that were set", "eth_call", { to: address, data: calldata(Counter, "count") });
  await player.ask("clear code", "evm_setAccountCode", address, "0x");
  await player.ask("code that was cleared", "eth_getCode", address, "latest");
  await player.ask("mine a block", "evm_mine");
  await player.ask("mine three blocks", "evm_mine", { blocks: 3 });
  await player.ask("height after the cheats", "eth_blockNumber");
};

export const snapshots: Script = async (player) => {
  const transfer = { ...sentBy(ALICE), to: BOB, value: ether(1) };
  const outer = await player.ask("take a snapshot", "evm_snapshot");
  const { transactionHash } = await player.transact("transfer after the snapshot", transfer);
  const inner = await player.ask("take a second snapshot", "evm_snapshot");
  await player.ask("revert", "evm_revert", outer);
  await player.ask("revert again", "evm_revert", outer);
  await player.ask("revert to a later snapshot", "evm_revert", inner);
  await player.ask("revert to an unknown snapshot", "evm_revert", "0xff");
  await player.ask("height after reverting", "eth_blockNumber");
  await player.ask("balance after reverting", "eth_getBalance", BOB, "latest");
  await player.ask("receipt after reverting", "eth_getTransactionReceipt", transactionHash);

  await player.ask("stop mining for a snapshot", "miner_stop");
  await player.ask("send before the snapshot", "eth_sendTransaction", transfer);
  const pooled = await player.ask("take a snapshot after reverting", "evm_snapshot");
  await player.ask("revert by a number", "evm_revert", Number(pooled));
  await player.ask("pool after reverting", "txpool_content");
  await player.ask("start mining with an empty pool", "miner_start");
  await player.ask("height after starting with an empty pool", "eth_blockNumber");
};

export const minerSettings: Script = async (player) => {
  await player.ask("set the coinbase", "miner_setEtherbase", CAROL);
  await player.ask("set extra data", "miner_setExtra", "0xc0ffee");
  await player.ask("set too much extra data", "miner_setExtra", `0x${"00".repeat(33)}`);
  await player.ask("set the gas price", "miner_setGasPrice", gwei(7));
  await player.ask("coinbase that was set", "eth_coinbase");
  await player.ask("gas price that was set", "eth_gasPrice");
  await player.transact("transfer under the new settings", { ...sentBy(ALICE), to: BOB });
  await player.ask("block under the new settings", "eth_getBlockByNumber", "latest", true);
  await player.ask("balance of the new coinbase", "eth_getBalance", CAROL, "latest");
};

/** Records the latest block's time, rounded down to a multiple of `grain` seconds. */
export function latestTime(player: Player, step: string, grain = 1) {
  const rounded = ({ timestamp }: { timestamp: string }) => Math.floor(Number(timestamp) / grain) * grain;
  return player.askFor(step, rounded, "eth_getBlockByNumber", "latest", false);
}

const HOUR = 3600;
const YEAR_2100 = Date.UTC(2100, 0) / 1000;

export const time: Script = async (player) => {
  await player.ask("increase the time", "evm_increaseTime", HOUR);
  await player.ask("increase the time by a hex amount", "evm_increaseTime", numberToHex(HOUR));
  await player.ask("mine at a time", "evm_mine", YEAR_2100);
  await latestTime(player, "time that was mined at");
  await player.ask("mine at a time in an object", "evm_mine", { timestamp: YEAR_2100 + HOUR });
  await player.ask("mine after that", "evm_mine");
  await latestTime(player, "hour that the clock went on from", HOUR);

  const target = YEAR_2100 + 24.5 * HOUR;
  const hoursOff = (offset: number) => Math.abs(Math.round((target - Date.now() / 1000 - offset) / HOUR));
  await player.askFor("set the time", hoursOff, "evm_setTime", target * 1000);
  await player.ask("mine after setting the time", "evm_mine");
  await latestTime(player, "hour that was set", HOUR);
};
