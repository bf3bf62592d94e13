import type { TestContext } from "node:test";
import { startDevnode, type RunningNode } from "../harness/node.ts";

export const TRANSPORTS = ["http", "ws"] as const;
export type Transport = (typeof TRANSPORTS)[number];

/** The flags of a node that lives for one test, or a node that outlives the test. */
export type Target = string[] | RunningNode;

/** Opens a client for one test. It closes before its node stops, so that it never sees the node go. */
export async function connectTo<Client>(
  t: TestContext,
  target: Target,
  open: (node: RunningNode) => Client | Promise<Client>,
  close: (client: Client) => unknown,
): Promise<{ node: RunningNode; client: Client }> {
  const node = Array.isArray(target) ? await startDevnode(...target) : target;
  const opening = Promise.resolve(node).then(open);
  t.after(() => opening.then(close).finally(() => node === target || node.stop()));
  return { node, client: await opening };
}
