// A stand-in for another chain's endpoint: a real Anvil, behind a loopback proxy that rewrites its blocks, transactions and receipts.
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { TestContext } from "node:test";
import { keccak256, stringToHex, toHex } from "viem";
import type { Reply, RunningNode } from "../harness/node.ts";
import { anvil, devnode, word, type Fields, type Flags } from "./nodes.ts";

type Json = Record<string, unknown>;

export interface Chain {
  id: number;
  /** The number and time of Anvil's first block. */
  number?: number;
  time?: number;
  /** Fields that replace those of every header. One that is `undefined` is left out. */
  header?: Json;
  /** More flags for Anvil. */
  flags?: Flags;
}

const without = (...fields: string[]): Json => Object.fromEntries(fields.map((field) => [field, undefined]));
const CANCUN = without("requestsHash");
const SHANGHAI = { ...CANCUN, ...without("blobGasUsed", "excessBlobGas", "parentBeaconBlockRoot") };
const LONDON = { ...SHANGHAI, ...without("withdrawalsRoot", "withdrawals") };
/** What makes one of Anvil's headers look like one of an earlier hardfork. */
export const HEADER = { prague: {}, cancun: CANCUN, shanghai: SHANGHAI, london: LONDON, berlin: { ...LONDON, ...without("baseFeePerGas") } };

export class Upstream {
  /** Anvil itself, for setting the scene. */
  readonly node: RunningNode;
  /** Fields that replace those of the transaction with a hash, and those of its receipt. */
  readonly changes = new Map<string, Json>();
  #t: TestContext;
  #header: Json;
  #url = "";
  /** For the blocks that were given more transactions, the hashes of all in their order. */
  #orders = new Map<unknown, string[]>();
  #invented = new Map<unknown, { transaction: Json; receipt: Json }>();

  private constructor(t: TestContext, node: RunningNode, header: Json) {
    [this.#t, this.node, this.#header] = [t, node, header];
  }

  static async start(t: TestContext, { id, number = 0, time = 1_750_000_000, header = {}, flags = [] }: Chain): Promise<Upstream> {
    const upstream = new Upstream(t, await anvil(t, "--chain-id", id, "--number", number, "--timestamp", time, ...flags), header);
    const server = http.createServer(async (request, response) => {
      try {
        const message = JSON.parse(await text(request));
        const replies = await Promise.all([message].flat().map(async ({ id, method, params = [] }) => ({ ...(await upstream.#answer(method, params)), jsonrpc: "2.0", id })));
        response.setHeader("content-type", "application/json").end(JSON.stringify(Array.isArray(message) ? replies : replies[0]));
      } catch {
        // Anvil stops first at the end of a test.
        response.destroy();
      }
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    t.after(() => server.close().closeAllConnections());
    upstream.#url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    return upstream;
  }

  get url(): string {
    return this.#url;
  }

  /** A devnode that forks the latest block. */
  fork(...flags: Flags): Promise<RunningNode> {
    return devnode(this.#t, "--fork.url", this.#url, "--fork.disableCache", ...flags);
  }

  /** Puts unsigned transactions, which Anvil could not mine, around the only one of a block. Returns the hashes of all. */
  surround({ blockHash, blockNumber, transactionHash }: Fields, before: Json[], after: Json[] = []): string[] {
    const invent = (fields: Json) => {
      const hash = keccak256(stringToHex(`invented ${this.#invented.size}`));
      const blank = { gas: "0x0", gasPrice: "0x0", nonce: "0x0", value: "0x0", input: "0x", v: "0x0", r: "0x0", s: "0x0" };
      const place = { blockHash, blockNumber, type: fields.type, from: fields.from, to: fields.to };
      const outcome = { status: "0x1", gasUsed: "0x0", cumulativeGasUsed: "0x0", effectiveGasPrice: "0x0", contractAddress: null, logs: [], logsBloom: toHex(0, { size: 256 }) };
      this.#invented.set(hash, { transaction: { ...blank, ...place, ...fields, hash }, receipt: { ...place, ...outcome, transactionHash: hash } });
      return hash;
    };
    const order = [...before.map(invent), transactionHash, ...after.map(invent)];
    this.#orders.set(blockHash, order);
    return order;
  }

  async #answer(method: string, params: unknown[]): Promise<Reply> {
    // Without these, devnode has to run old transactions itself.
    if (/^(debug|trace)_|^eth_config$/.test(method)) return { error: { code: -32601, message: `the method ${method} is not available` } };
    const invented = this.#invented.get(params[0]);
    if (invented) return { result: this.#transaction(method === "eth_getTransactionReceipt" ? invented.receipt : invented.transaction) };

    const reply = await this.node.reply(method, ...params);
    if (!reply.result) return reply;
    if (method.startsWith("eth_getBlockBy")) return { result: this.#block(reply.result as Json, params[1] === true) };
    if (/^eth_getTransaction(By|Receipt)/.test(method)) return { result: this.#transaction(reply.result as Json) };
    if (method !== "eth_getBlockReceipts") return reply;
    const receipts = reply.result as Json[];
    const all = this.#orders.get(receipts[0]?.blockHash)?.map((hash) => this.#invented.get(hash)?.receipt ?? receipts[0]) ?? receipts;
    return { result: all.map((receipt) => this.#transaction(receipt)) };
  }

  #block(block: Json, full: boolean): Json {
    const [mined, order] = [block.transactions as Json[], this.#orders.get(block.hash)];
    const bodies = order?.map((hash) => this.#invented.get(hash)?.transaction ?? mined[0]) ?? mined;
    return { ...block, ...this.#header, transactions: full ? bodies.map((body) => this.#transaction(body)) : (order ?? mined) };
  }

  /** A transaction or a receipt, with its changes and its place in the block. */
  #transaction(fields: Json): Json {
    const hash = String(fields.hash ?? fields.transactionHash);
    const index = this.#orders.get(fields.blockHash)?.indexOf(hash);
    return { ...fields, ...this.changes.get(hash), ...(index === undefined ? {} : { transactionIndex: toHex(index) }) };
  }
}

/** A fork of a chain that has one block. */
export const forkOf = async (t: TestContext, chain: Chain, ...flags: Flags) => (await Upstream.start(t, chain)).fork(...flags);

/** A `mixHash` that no opcode gives by chance. */
export const MIX_HASH = word(0xabcdef);
