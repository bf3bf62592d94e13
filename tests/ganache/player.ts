// Plays requests to one node, and writes down the replies with what must differ between two runs masked.
import { setTimeout as sleep } from "node:timers/promises";
import type { Hex } from "../harness/contracts.ts";
import type { Reply, RunningNode } from "../harness/node.ts";

export type Script = (player: Player) => Promise<void>;
export type Transcript = Map<string, unknown>;

interface Receipt {
  transactionHash: Hex;
  blockHash: Hex;
  contractAddress: Hex;
}

interface Header {
  number: Hex;
  hash: Hex;
  parentHash: Hex;
}

/** These follow from the wall clock, or from accounts that only one node has at genesis. */
const MASKED_FIELDS = new Set(["timestamp", "stateRoot", "mixHash", "accountProof"]);
const PATIENCE_MS = 15_000;

export class Player {
  readonly transcript: Transcript = new Map();
  /** The methods that the node was asked for and knew. */
  readonly methods = new Set<string>();
  private readonly blockNumbers = new Map<string, number>();

  constructor(readonly node: RunningNode) {}

  /** Records the whole reply, and returns its result. */
  ask<T = Hex>(step: string, method: string, ...params: unknown[]): Promise<T> {
    return this.askFor<T>(step, (result) => result, method, ...params);
  }

  /** Records only the part of the result that `pick` returns. Errors are recorded whole. */
  async askFor<T = Hex>(step: string, pick: (result: T) => unknown, method: string, ...params: unknown[]): Promise<T> {
    const silence = sleep(PATIENCE_MS, { error: { code: 0, message: "no reply" } }, { ref: false });
    const { result, error }: Reply = await Promise.race([this.node.reply(method, ...params), silence]);
    if (!error?.message.includes("does not exist/is not available")) this.methods.add(method);
    await this.record(
      step,
      error
        ? { error: { code: error.code, message: error.message, data: error.data } }
        : { result: result === null ? null : pick(result as T) },
    );
    return result as T;
  }

  /** Sends a transaction, and records its hash and then its receipt. */
  async transact(step: string, transaction: object): Promise<Receipt> {
    const hash = await this.ask(step, "eth_sendTransaction", transaction);
    return this.ask<Receipt>(`${step}: receipt`, "eth_getTransactionReceipt", hash);
  }

  async record(step: string, value: unknown): Promise<void> {
    if (this.transcript.has(step)) throw new Error(`two steps are named "${step}"`);
    await this.learnBlocks();
    const masked = JSON.stringify(value, (field, inner) => (MASKED_FIELDS.has(field) ? `<${field}>` : inner));
    // Naming a block hash by its number keeps the links between replies comparable.
    const named = masked.replace(/0x[0-9a-f]{64}\b/g, (hash) =>
      this.blockNumbers.has(hash) ? `<hash of block ${this.blockNumbers.get(hash)}>` : hash,
    );
    this.transcript.set(step, JSON.parse(named));
  }

  private async learnBlocks(): Promise<void> {
    let block = await this.node.rpc<Header | null>("eth_getBlockByNumber", "latest", false);
    while (block && !this.blockNumbers.has(block.hash)) {
      this.blockNumbers.set(block.hash, Number(block.number));
      block = await this.node.rpc<Header | null>("eth_getBlockByHash", block.parentHash, false);
    }
  }
}
