import type { TestContext } from "node:test";
import { createTestClient, defineChain, http, publicActions, walletActions, webSocket } from "viem";
import type { Abi, Address, Hash, WebSocketTransport } from "viem";
import type { Contract } from "../harness/contracts.ts";
import type { RunningNode } from "../harness/node.ts";
import { alice } from "./accounts.ts";
import { connectTo, type Target, type Transport } from "./connection.ts";

export type Mode = "anvil" | "ganache" | "hardhat";
export type Client = Awaited<ReturnType<typeof open>>;

async function open(node: RunningNode, transport: Transport, mode: Mode) {
  const chain = defineChain({
    id: Number(await node.rpc("eth_chainId")),
    name: "devnode",
    nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 },
    rpcUrls: { default: { http: [node.http] } },
  });
  return createTestClient({
    mode,
    chain,
    // An address alone makes the node sign. A test passes `account: alice` to sign in viem.
    account: alice.address,
    cacheTime: 0,
    pollingInterval: 20,
    transport:
      transport === "http"
        ? http(node.http, { retryCount: 0 })
        : webSocket(node.ws, { retryCount: 0, keepAlive: false, reconnect: false }),
  })
    .extend(publicActions)
    .extend(walletActions);
}

async function close({ transport }: Client) {
  if (transport.type !== "webSocket") return;
  const socket = transport as unknown as NonNullable<ReturnType<WebSocketTransport>["value"]>;
  (await socket.getRpcClient()).close();
}

/** One client with viem's public, wallet and test actions. */
export function connectViem(t: TestContext, transport: Transport, target: Target = [], mode: Mode = "anvil") {
  return connectTo(t, target, (node) => open(node, transport, mode), close);
}

export async function mined(client: Client, sent: Hash | Promise<Hash>) {
  return client.waitForTransactionReceipt({ hash: await sent, checkReplacement: false, timeout: 20_000 });
}

/** Returns `address` and `abi`, ready to be spread into a contract action. */
export async function deploy(client: Client, contract: Contract, ...args: unknown[]) {
  const abi = contract.abi as Abi;
  const { contractAddress } = await mined(client, client.deployContract({ abi, bytecode: contract.bytecode, args }));
  return { address: contractAddress as Address, abi };
}
