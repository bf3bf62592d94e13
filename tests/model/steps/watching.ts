import type { Hex } from "viem";
import { TOPICS } from "../emitter.ts";
import type { Model } from "../model.ts";
import { BlockReplica, LogReplica } from "../replicas.ts";

const MOST_WATCHERS = 6;

export async function watchLogs(model: Model): Promise<void> {
  const topic: Hex | undefined = model.random.oneIn(3) ? model.random.pick(TOPICS) : undefined;
  await watch(model, new LogReplica(model.chain, topic), "eth_newFilter", "logs", topic ? { topics: [topic] } : {});
}

export async function watchBlocks(model: Model): Promise<void> {
  await watch(model, new BlockReplica(model.chain), "eth_newBlockFilter", "newHeads");
}

async function watch(model: Model, replica: LogReplica | BlockReplica, method: string, subscription: string, ...params: object[]) {
  if (model.watchers.length === MOST_WATCHERS) {
    const { kind, id } = model.watchers.shift()!;
    await model.require(kind === "filter" ? "eth_uninstallFilter" : "eth_unsubscribe", id);
  }
  if (model.random.oneIn(2)) {
    model.watchers.push({ kind: "filter", id: await model.require(method, ...params), replica });
  } else {
    model.watchers.push({ kind: "subscription", id: await model.require("eth_subscribe", subscription, ...params), replica });
  }
}
