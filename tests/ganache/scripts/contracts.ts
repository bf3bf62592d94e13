// Deploying, calling, estimating and reading state.
import { Calls, Counter } from "../../harness/contracts.ts";
import type { Script } from "../player.ts";
import { ALICE, BOB, calldata, deploy, initCode, reporting, sentBy, STRANGER, word } from "./cast.ts";

const ENVIRONMENT = { CALLER: "33", COINBASE: "41", NUMBER: "43", CHAINID: "46", GAS: "5a", GASPRICE: "3a" };

export const contracts: Script = async (player) => {
  await player.ask("estimate a transfer", "eth_estimateGas", { from: ALICE, to: BOB, value: "0x1" });
  await player.ask("estimate a deployment", "eth_estimateGas", { from: ALICE, data: initCode(Counter, 5n) });
  const counter = await deploy(player, "deploy a counter", initCode(Counter, 5n));
  const deployedAt = await player.ask("height after deploying", "eth_blockNumber");
  const add = { ...sentBy(BOB), to: counter, data: calldata(Counter, "add", 2n) };
  const count = { to: counter, data: calldata(Counter, "count") };

  await player.ask("estimate a call", "eth_estimateGas", add);
  await player.ask("estimate without a sender", "eth_estimateGas", count);
  await player.ask("call that would write", "eth_call", add, "latest");
  await player.transact("add to the counter", add);
  await player.ask("block with a log", "eth_getBlockByNumber", "latest", false);
  await player.ask("call with no block", "eth_call", count);
  await player.ask("call at an old block", "eth_call", count, deployedAt);
  await player.ask("call before the deployment", "eth_call", count, "0x0");
  await player.ask("call from a stranger", "eth_call", { ...count, from: STRANGER }, "latest");
  await player.ask("call with overridden storage", "eth_call", count, "latest", {
    [counter]: { stateDiff: { [word(0)]: word(99) } },
  });
  await player.ask("call with overridden code", "eth_call", { ...count, to: STRANGER }, "latest", {
    [STRANGER]: { code: Counter.deployedBytecode },
  });

  await player.ask("code of a contract", "eth_getCode", counter, "latest");
  await player.ask("code of a stranger", "eth_getCode", STRANGER, "latest");
  await player.ask("written slot", "eth_getStorageAt", counter, "0x0", "latest");
  await player.ask("slot at an old block", "eth_getStorageAt", counter, word(0), deployedAt);
  await player.ask("empty slot", "eth_getStorageAt", counter, "0x1", "latest");
  await player.ask("slot of a stranger", "eth_getStorageAt", STRANGER, "0x0", "latest");
  await player.ask("proof", "eth_getProof", counter, [word(0)], "latest");

  // EIP-150 keeps back a 64th of the gas at each inner call, so any estimate that is enough is right.
  const calls = await deploy(player, "deploy a caller", initCode(Calls));
  const nested = { ...sentBy(ALICE), to: calls, data: calldata(Calls, "nested", counter) };
  const gas = await player.askFor("estimate inner calls", (result) => typeof result, "eth_estimateGas", nested);
  await player.ask("inner calls within the estimate", "eth_call", { ...nested, gas }, "latest");
  await player.transact("inner calls", { ...nested, gas: "0x30000" });

  for (const [name, opcode] of Object.entries(ENVIRONMENT)) {
    const to = await deploy(player, `deploy a reporter of ${name}`, reporting(opcode));
    await player.ask(`${name} in a call`, "eth_call", { to }, "latest");
  }
};
