// A replica is what a client knows of the chain from the events of one filter or subscription.
import assert from "node:assert/strict";
import type { Hex } from "viem";
import { logsIn, type Log, type Observation } from "./observation.ts";

export interface Replica<Event> {
  /** Throws if the event cannot follow the events before it. */
  apply(event: Event): void;
  /** Describes how the replica differs from the chain, or returns `undefined` if it does not. */
  compare(chain: Observation): string | undefined;
}

const nameOf = (log: Log) => `log ${Number(log.logIndex)} of block ${Number(log.blockNumber)} (${log.blockHash.slice(0, 12)})`;

/** Starts with the logs that the chain has, as an indexer does, and then applies additions and removals. */
export class LogReplica implements Replica<Log> {
  private readonly held: Set<string>;

  constructor(
    chain: Observation,
    private readonly topic: Hex | undefined,
  ) {
    this.held = new Set(this.matching(chain));
  }

  apply(log: Log): void {
    const name = nameOf(log);
    if (log.removed) {
      assert(this.held.delete(name), `${name} was removed, but the client does not hold it`);
    } else {
      assert(!this.held.has(name), `${name} was added, but the client holds it already`);
      this.held.add(name);
    }
  }

  compare(chain: Observation): string | undefined {
    const canonical = this.matching(chain);
    const missing = canonical.filter((name) => !this.held.has(name));
    const stale = [...this.held].filter((name) => !canonical.includes(name));
    if (missing.length + stale.length > 0) return `never added: [${missing.join(", ")}]; never removed: [${stale.join(", ")}]`;
    if (String([...this.held]) !== String(canonical)) return "the logs came in another order than the chain's";
  }

  private matching(chain: Observation): string[] {
    return logsIn(chain)
      .filter((log) => !this.topic || log.topics[0] === this.topic)
      .map(nameOf);
  }
}

/** No event tells of a removed block, so this replica requires only that each new canonical block is announced, in order. */
export class BlockReplica implements Replica<Hex | { hash: Hex }> {
  private known: Hex[];
  private announced: Hex[] = [];

  constructor(chain: Observation) {
    this.known = chain.blocks.map(({ hash }) => hash);
  }

  apply(event: Hex | { hash: Hex }): void {
    this.announced.push(typeof event === "string" ? event : event.hash);
  }

  compare(chain: Observation): string | undefined {
    // A genesis block is not mined, so it need not be announced.
    const added = chain.blocks.slice(1).filter(({ hash }) => !this.known.includes(hash));
    const positions = added.map(({ hash }) => this.announced.lastIndexOf(hash));
    const missing = added.filter((_, index) => positions[index] < 0);
    if (missing.length > 0) return `blocks [${missing.map(({ number }) => Number(number))}] were never announced`;
    if (positions.some((position, index) => position < positions[index - 1])) return "a block was announced before its parent";
    this.known = chain.blocks.map(({ hash }) => hash);
    this.announced = [];
  }
}
