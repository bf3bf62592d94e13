import { createConfig, factory } from "ponder";
import { getAbiItem, type Address } from "viem";
import { callsAbi, counterAbi } from "./abis.ts";

export interface Settings {
  polled: { id: number; rpc: string };
  subscribed: { id: number; rpc: string; ws: string };
  factory: Address;
  payee: Address;
}

const settings = JSON.parse(process.env.SETTINGS ?? "") as Settings;
// With no startBlock, Ponder traces the genesis block too.
const chain = { polled: {}, subscribed: {} };

export default createConfig({
  database: { kind: "pglite" },
  ordering: "multichain",
  chains: { polled: { ...settings.polled, pollingInterval: 100 }, subscribed: settings.subscribed },
  contracts: {
    Counter: {
      chain,
      abi: counterAbi,
      address: factory({ address: settings.factory, event: getAbiItem({ abi: callsAbi, name: "Created" }), parameter: "child" }),
      includeCallTraces: true,
      includeTransactionReceipts: true,
    },
  },
  accounts: { Payee: { chain, address: settings.payee } },
  blocks: { Every: { chain } },
});
