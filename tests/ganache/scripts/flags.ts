// Short scripts, each for a node started with other flags.
import { until } from "../../harness/until.ts";
import type { Script } from "../player.ts";
import { ALICE, BOB, CAROL, deploy, ether, gwei, reporting, sentBy } from "./cast.ts";
import { latestTime } from "./cheats.ts";
import { failingTransactions } from "./failures.ts";

const TRANSFER = { ...sentBy(ALICE), to: BOB, value: ether(1) };

export const vmErrors: Script = async (player) => {
  const failing = await failingTransactions(player);
  for (const [way, transaction] of failing) {
    await player.ask(`${way}: call`, "eth_call", transaction, "latest");
    await player.ask(`${way}: send that is an error`, "eth_sendTransaction", transaction);
  }
  await player.ask("failed transactions were mined", "eth_getTransactionCount", ALICE, "latest");

  await player.ask("stop mining", "miner_stop");
  await player.ask("pool a failing transaction", "eth_sendTransaction", failing[0][1]);
  await player.ask("mine a failing transaction", "evm_mine");
  await player.ask("height", "eth_blockNumber");
};

export const strictInstamine: Script = async (player) => {
  const mined = (hash: string) => until(() => player.node.rpc("eth_getTransactionReceipt", hash));
  const first = await player.ask("send", "eth_sendTransaction", TRANSFER);
  await mined(first);
  await player.ask("receipt", "eth_getTransactionReceipt", first);

  const queued = await player.ask("send after a gap", "eth_sendTransaction", { ...TRANSFER, nonce: "0x2" });
  await player.ask("pool with a gap", "txpool_content");
  await player.ask("fill the gap", "eth_sendTransaction", { ...TRANSFER, nonce: "0x1" });
  await mined(queued);
  await player.ask("receipt of the queued one", "eth_getTransactionReceipt", queued);
  await player.ask("balance", "eth_getBalance", BOB, "latest");
};

export const steppedClock: Script = async (player) => {
  const mine = async (step: string, ...params: unknown[]) => {
    await player.ask(`mine ${step}`, "evm_mine", ...params);
    await latestTime(player, `time ${step}`);
  };
  await latestTime(player, "time of genesis");
  await mine("at first");
  await mine("after three blocks", { blocks: 3 });
  await player.ask("increase the time", "evm_increaseTime", 100);
  await mine("after the increase");
  await player.ask("increase the time again", "evm_increaseTime", 5);
  await mine("after the second increase");
  await player.ask("set the time", "evm_setTime", Date.UTC(2021, 0));
  await mine("after setting it");
  await mine("as given", Date.UTC(2022, 0) / 1000);
  await mine("after the given one");

  const to = await deploy(player, "deploy a reporter of TIMESTAMP", reporting("42"));
  await player.ask("TIMESTAMP in a call", "eth_call", { to }, "latest");
  const snapshot = await player.ask("take a snapshot", "evm_snapshot");
  await player.ask("increase the time after the snapshot", "evm_increaseTime", 1000);
  await mine("after the snapshot");
  await player.ask("revert", "evm_revert", snapshot);
  await mine("after reverting");
};

export const lockedWallet: Script = async (player) => {
  const keyless = "0x00000000000000000000000000000000000dead1";
  await player.ask("accounts", "eth_accounts");
  await player.ask("send from a locked account", "eth_sendTransaction", TRANSFER);
  await player.ask("sign with a locked account", "eth_sign", ALICE, "0x01");
  await player.transact("send from the unlocked index", { ...sentBy(BOB), to: keyless, value: ether(2) });
  const length = (hash: string) => hash.length;
  await player.askFor("send from the unlocked address", length, "eth_sendTransaction", { ...TRANSFER, from: keyless });
  await player.ask("its balance", "eth_getBalance", keyless, "latest");
  await player.ask("send with the empty passphrase", "personal_sendTransaction", { ...TRANSFER, from: CAROL }, "");
  await player.ask("unlock with the wrong passphrase", "personal_unlockAccount", ALICE, "guess");
  await player.ask("unlock with the empty passphrase", "personal_unlockAccount", ALICE, "");
  await player.transact("send once unlocked", TRANSFER);
};

export const freeGas: Script = async (player) => {
  const unpriced = { ...TRANSFER, gasPrice: undefined };
  await player.ask("gas price", "eth_gasPrice");
  await player.ask("genesis before London", "eth_getBlockByNumber", "0x0", false);
  await player.transact("free transfer", unpriced);
  await player.ask("block before London", "eth_getBlockByNumber", "latest", true);
  await player.ask("balance of the sender", "eth_getBalance", ALICE, "latest");
  await player.ask("balance of the coinbase", "eth_getBalance", `0x${"00".repeat(20)}`, "latest");
  await player.transact("access list transfer", { ...unpriced, type: "0x1", accessList: [], gasPrice: "0x1" });
  await player.ask("fee market transfer", "eth_sendTransaction", { ...unpriced, type: "0x2", maxFeePerGas: gwei(1) });
  for (const [name, opcode] of Object.entries({ BASEFEE: "48", DIFFICULTY: "44" })) {
    const to = await deploy(player, `deploy a reporter of ${name}`, reporting(opcode));
    await player.ask(`${name} in a call`, "eth_call", { to }, "latest");
  }
};
