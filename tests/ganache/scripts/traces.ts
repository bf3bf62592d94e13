// The two debug methods.
import type { Script } from "../player.ts";
import { ALICE, deploy, returning, sentBy, STRANGER, UNKNOWN_HASH, word } from "./cast.ts";

/** Stores 42 in slot 1 and 7 in slot 2, loads slot 1 into memory, and stops. */
const STORE_AND_LOAD = returning("602a600155 6007600255 600154 600052 00");

export const traces: Script = async (player) => {
  const to = await deploy(player, "deploy a program to trace", STORE_AND_LOAD);
  const { transactionHash } = await player.transact("run the program", { ...sentBy(ALICE), to });
  await player.ask("trace", "debug_traceTransaction", transactionHash);
  const bare = { disableMemory: true, disableStack: true, disableStorage: true };
  await player.ask("trace without state", "debug_traceTransaction", transactionHash, bare);
  await player.ask("trace of an unknown transaction", "debug_traceTransaction", UNKNOWN_HASH);

  const { blockHash } = await player.transact("run the program again", { ...sentBy(ALICE), to });
  const range = (step: string, index: number, address: string, start: string, limit: number) =>
    player.ask<{ nextKey: string }>(step, "debug_storageRangeAt", blockHash, index, address, start, limit);
  await range("whole storage", 0, to, word(0), 10);
  const { nextKey } = await range("first page of storage", 0, to, word(0), 1);
  await range("second page of storage", 0, to, nextKey, 1);
  await range("storage at an index past the end", 5, to, word(0), 1);
  await range("storage of a stranger", 0, STRANGER, word(0), 1);
};
