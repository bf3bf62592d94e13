import assert from "node:assert/strict";
import type { Hex } from "viem";
import type { Reply } from "../harness/node.ts";
import type { Client } from "./client.ts";
import { checkBlocks, checkClock, checkLookups, checkNonces, checkPool } from "./invariants.ts";
import { headOf, observe, type Observation } from "./observation.ts";
import type { Random } from "./random.ts";
import { checkWatcher, type Watcher } from "./watcher.ts";

/** A snapshot's id or a dump's bytes, with the chain that it must bring back. */
export interface Saved {
  label: string;
  value: string;
  chain: Observation;
}

export interface Setup {
  client: Client;
  random: Random;
  /** The model sends from these accounts. */
  senders: Hex[];
  /** The model checks these accounts, which include the senders of every dump. */
  addresses: Hex[];
  /** The node puts at least this many seconds between two blocks. */
  leastInterval: number;
  /** Ganache's `evm_mine` accepts a time before the head's, so the model must not give it one. */
  minesInThePast?: boolean;
  /** Ganache, Hardhat and Anvil tell filters nothing of a revert, a reset or a load, so their clients must start afresh. */
  isSilentOnReverts?: boolean;
  /** Ganache's `evm_revert` does not bring the snapshot's pool back. */
  revertEmptiesPool?: boolean;
  dumps: Saved[];
}

/** One run against one node. Every request that may change the node goes through `request`, which checks the invariants. */
export class Model {
  readonly transcript: string[] = [];
  readonly snapshots: Saved[] = [];
  readonly watchers: Watcher[] = [];
  readonly carriedOver = new Set<Hex>();

  static async start(setup: Setup): Promise<Model> {
    return new Model(setup, await observe(setup.client, setup.addresses));
  }

  private constructor(
    readonly setup: Setup,
    public chain: Observation,
  ) {}

  get random(): Random {
    return this.setup.random;
  }

  /** Sends a request that the node may refuse. */
  async request(method: string, ...params: unknown[]): Promise<Reply> {
    const { client, addresses, leastInterval } = this.setup;
    const reply = await client.reply(method, ...params);
    const outcome = reply.error ? `error: ${reply.error.message}` : this.abridge(reply.result);
    this.transcript.push(`[head ${Number(headOf(this.chain).number)}] ${method} ${this.abridge(params)} -> ${outcome}`);

    if (this.setup.isSilentOnReverts && /_(revert|reset|loadState)$/.test(method)) this.watchers.length = 0;

    const previous = this.chain;
    this.chain = await observe(client, addresses);
    if (reply.error) assert.deepEqual(this.chain, previous, "a failed request changed the chain");
    checkBlocks(this.chain);
    checkNonces(this.chain, this.carriedOver);
    checkPool(this.chain);
    await checkClock(client, this.chain, leastInterval);
    await checkLookups(client, previous, this.chain);
    // A filter is polled only now and then, so that several changes can fall between two polls.
    await this.checkWatchers(({ kind }) => kind === "subscription" || this.random.oneIn(3));
    return reply;
  }

  /** Sends a request that the node must accept. */
  async require<T>(method: string, ...params: unknown[]): Promise<T> {
    const { result, error } = await this.request(method, ...params);
    assert(!error, `${method} was refused`);
    return result as T;
  }

  async checkWatchers(isDue: (watcher: Watcher) => boolean): Promise<void> {
    for (const watcher of this.watchers.filter(isDue)) {
      if (watcher.kind === "filter") this.transcript.push(`    eth_getFilterChanges ["${watcher.id}"]`);
      await checkWatcher(this.setup.client, watcher, this.chain);
    }
  }

  private abridge(value: unknown): string {
    return JSON.stringify(value, (_, item: unknown) => {
      if (typeof item !== "string" || item.length < 200) return item;
      return `<${this.setup.dumps.find((dump) => dump.value === item)?.label ?? `dump ${this.setup.dumps.length}`}>`;
    });
  }
}
