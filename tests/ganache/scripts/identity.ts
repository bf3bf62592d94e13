// What a node says about itself, and the methods whose answer never changes.
import type { Script } from "../player.ts";
import { ALICE, UNKNOWN_HASH, word } from "./cast.ts";

export const identity: Script = async (player) => {
  await player.ask("client version", "web3_clientVersion");
  const isGanache = (version: string) => version.startsWith("Ganache/v7") && version.includes("TestRPC/v7.9.2/ethereum-js");
  await player.askFor("client version as clients test it", isGanache, "web3_clientVersion");
  const isStartTime = (id: string) => /^\d{13}$/.test(id);
  await player.askFor("network id is a time in ms", isStartTime, "net_version");
  for (const method of [
    "eth_accounts",
    "eth_blockNumber",
    "eth_chainId",
    "eth_coinbase",
    "eth_gasPrice",
    "eth_maxPriorityFeePerGas",
    "eth_mining",
    "eth_protocolVersion",
    "eth_syncing",
    "net_listening",
    "net_peerCount",
    "rpc_modules",
  ]) {
    await player.ask(method, method);
  }
  await player.ask("hash of some bytes", "web3_sha3", "0x68656c6c6f");
  await player.ask("hash of no bytes", "web3_sha3", "0x");
  await player.ask("unknown method", "eth_noSuchMethod");
};

const WHISPER_IDENTITY = `0x04${"11".repeat(64)}`;

const STUBS: [string, ...unknown[]][] = [
  ["bzz_hive"],
  ["bzz_info"],
  ["db_putString", "db", "key", "value"],
  ["db_getString", "db", "key"],
  ["db_putHex", "db", "key", "0x01"],
  ["db_getHex", "db", "key"],
  ["eth_getCompilers"],
  ["eth_getWork"],
  ["eth_hashrate"],
  ["eth_submitHashrate", word(1), UNKNOWN_HASH],
  ["eth_submitWork", "0x0000000000000001", UNKNOWN_HASH, UNKNOWN_HASH],
  ["shh_addToGroup", WHISPER_IDENTITY],
  ["shh_getFilterChanges", "0x1"],
  ["shh_getMessages", "0x1"],
  ["shh_hasIdentity", WHISPER_IDENTITY],
  ["shh_newFilter", ALICE, []],
  ["shh_newGroup"],
  ["shh_newIdentity"],
  ["shh_post", { topics: [], payload: "0x01", priority: "0x1", ttl: "0x1" }],
  ["shh_uninstallFilter", "0x1"],
  ["shh_version"],
];

export const stubs: Script = async (player) => {
  for (const [method, ...params] of STUBS) await player.ask(method, method, ...params);
};
