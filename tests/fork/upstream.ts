// An upstream with a known history, and forks of it through a proxy.
import { after, before, type TestContext } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { startAnvil } from "../harness/foundry.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { STRANGER, add, deployCounter, send, toCounter } from "./chain.ts";
import { FaultyProxy } from "./proxy.ts";

export const CHAIN_ID = 987_654;
export const FORK_BLOCK = 5;
export const AT_FORK_BLOCK = ["--fork.blockNumber", String(FORK_BLOCK)];
export const UPSTREAMS = { Anvil: (...flags: string[]) => startAnvil(import.meta.url, ...flags), devnode: startDevnode };

/** One block each. The count is 5, 7 and 10 after the first three, and 110 after the one past the fork block. */
async function writeHistory(node: RunningNode) {
  return {
    deployment: await deployCounter(node, 5n),
    addTwo: await add(node, 2n),
    addThree: await add(node, 3n),
    failure: await send(node, toCounter("failWithReason")),
    payment: await send(node, { to: STRANGER, value: "0x4d" }),
    later: await add(node, 100n),
  };
}

export type Upstream = { node: RunningNode } & Awaited<ReturnType<typeof writeHistory>>;

/** One upstream for the enclosing `describe`. It is filled in before the first test. */
export function useUpstream(kind: keyof typeof UPSTREAMS): Upstream {
  const upstream = {} as Upstream;
  before(async () => {
    upstream.node = await UPSTREAMS[kind]("--chain-id", String(CHAIN_ID));
    Object.assign(upstream, await writeHistory(upstream.node));
  });
  after(() => upstream.node.stop());
  return upstream;
}

export async function proxyTo(t: TestContext, node: RunningNode): Promise<FaultyProxy> {
  const proxy = await FaultyProxy.start(node.http);
  t.after(() => proxy.stop());
  return proxy;
}

/** A devnode for one test, with quick retries and a cache folder of its own unless the flags say otherwise. */
export async function start(t: TestContext, ...flags: string[]): Promise<RunningNode> {
  const cache = flags.includes("--fork.cacheDir") ? [] : ["--fork.cacheDir", newFolder()];
  const backoff = flags.includes("--fork.retryBackoff") ? [] : ["--fork.retryBackoff", "2"];
  const node = await startDevnode(...backoff, ...cache, ...flags);
  t.after(() => node.stop());
  return node;
}

/** An Anvil for one test, with no history. */
export async function newAnvil(t: TestContext, ...flags: string[]): Promise<RunningNode> {
  const node = await UPSTREAMS.Anvil("--chain-id", String(CHAIN_ID), ...flags);
  t.after(() => node.stop());
  return node;
}

/** A fork at upstream's latest block, through a proxy that has forgotten the messages of the start. */
export async function coldFork(t: TestContext, source: RunningNode, flags: string[] = [], transport: "http" | "ws" = "http") {
  const proxy = await proxyTo(t, source);
  const node = await start(t, "--fork.url", proxy[transport], ...flags);
  proxy.trips = [];
  return { proxy, node };
}

/** A fork at the fork block, through a proxy of its own. */
export async function forkOf(t: TestContext, upstream: Upstream, flags: string[] = [], transport: "http" | "ws" = "http") {
  const proxy = await proxyTo(t, upstream.node);
  return { proxy, node: await start(t, "--fork.url", proxy[transport], ...AT_FORK_BLOCK, ...flags) };
}
