// Makes a proxy enforce a provider's limits. Each limit adds to those that the proxy has, and counts the times that it was hit.
import type { Log } from "./chain.ts";
import type { BatchLimit, LogLimit, Provider, RateLimit } from "./providers.ts";
import { asFault, type FaultyProxy } from "./proxy.ts";

/** A rate limit is a token bucket of this size, which a batch draws on for each of its calls. */
const BURST = 25;
const CALLS_PER_SECOND = 100;

export interface Hits {
  count: number;
}

function addRule<Args extends unknown[], Outcome>(earlier: ((...args: Args) => Outcome | undefined) | undefined, hits: Hits, rule: (...args: Args) => Outcome | undefined) {
  return (...args: Args) => {
    const before = earlier?.(...args);
    if (before) return before;
    const outcome = rule(...args);
    if (outcome) hits.count++;
    return outcome;
  };
}

function addFault(proxy: FaultyProxy, rule: NonNullable<FaultyProxy["fault"]>): Hits {
  const hits = { count: 0 };
  proxy.fault = addRule(proxy.fault, hits, rule);
  return hits;
}

function addRefusal(proxy: FaultyProxy, rule: NonNullable<FaultyProxy["refuse"]>): Hits {
  const hits = { count: 0 };
  proxy.refuse = addRule(proxy.refuse, hits, rule);
  return hits;
}

export function limitBatches(proxy: FaultyProxy, { most, shape, status, error }: BatchLimit): Hits {
  return addFault(proxy, ({ isBatch, calls }) => {
    if (!isBatch || calls.length <= most) return;
    if (shape === "whole") return asFault({ status, error });
    const refused = shape === "each" ? calls : calls.slice(0, 1);
    return { status, body: JSON.stringify(refused.map(({ id }) => ({ jsonrpc: "2.0", id, error }))) };
  });
}

export function limitRate(proxy: FaultyProxy, limit: RateLimit): Hits {
  let [tokens, filledAt] = [BURST, performance.now()];
  const take = (wanted: number) => {
    const now = performance.now();
    [tokens, filledAt] = [Math.min(BURST, tokens + ((now - filledAt) / 1000) * CALLS_PER_SECOND), now];
    if (tokens < wanted) return false;
    tokens -= wanted;
    return true;
  };
  if (limit.refuses === "call") return addRefusal(proxy, () => (take(1) ? undefined : limit));
  return addFault(proxy, ({ calls }) => (take(calls.length) ? undefined : asFault(limit)));
}

/** A fork names both ends of a range by number, so tags are not read. */
export function limitLogs(proxy: FaultyProxy, { mostBlocks = Infinity, mostLogs = Infinity, refusal }: LogLimit): Hits {
  return addRefusal(proxy, ({ method, params }, { result }) => {
    if (method !== "eth_getLogs") return;
    const { fromBlock, toBlock } = params[0] as { fromBlock?: string; toBlock?: string };
    const firstOver = (result as Log[] | undefined)?.at(mostLogs);
    const last = Math.min(Number(fromBlock) + mostBlocks - 1, firstOver ? Number(firstOver.blockNumber) - 1 : Infinity);
    if (Number(toBlock) > last) return refusal(Number(fromBlock), last);
  });
}

export function withhold(proxy: FaultyProxy, methods: RegExp, missing: NonNullable<Provider["missing"]>): Hits {
  return addRefusal(proxy, ({ method }) => (methods.test(method) ? missing(method) : undefined));
}

/** All of a provider's standing limits at once, with no debug_ or trace_ methods. */
export function imitate(proxy: FaultyProxy, { batch, rate, logs, missing }: Provider): void {
  if (batch) limitBatches(proxy, batch);
  if (rate) limitRate(proxy, rate);
  if (logs) limitLogs(proxy, logs);
  if (missing) withhold(proxy, /^(debug|trace)_/, missing);
}
