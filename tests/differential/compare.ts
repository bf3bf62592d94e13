import { differences, type Difference } from "../harness/differences.ts";
import type { Reply } from "../harness/node.ts";
import type { Request } from "./client.ts";

/** The two clocks run on from the same genesis time, but the nodes do not start or mine in the same instant. */
const CLOCK_TOLERANCE = 100;

const RESULTS_OF_ONE_NODE = ["eth_sendTransaction", "evm_snapshot"];
const RESULTS_FROM_THE_CLOCK = ["evm_increaseTime", "evm_setTime"];

/** Anvil lists impersonated accounts in no fixed order. */
const sorted = (accounts: unknown) => (accounts as string[]).toSorted();

const isClose = (devnode: unknown, peer: unknown) => typeof devnode === typeof peer && Math.abs(Number(devnode) - Number(peer)) <= CLOCK_TOLERANCE;

/** Compares success and results. The suite of each peer compares the texts of errors. */
export function compareReplies([method]: Request, devnode: Reply, peer: Reply): Difference[] {
  if (devnode.error && peer.error) return [];
  if (devnode.error || peer.error) return [["error", devnode.error?.message, peer.error?.message]];
  if (RESULTS_OF_ONE_NODE.includes(method)) return [];
  if (RESULTS_FROM_THE_CLOCK.includes(method) && isClose(devnode.result, peer.result)) return [];
  if (method === "eth_accounts") return differences(sorted(devnode.result), sorted(peer.result), ["result"]);
  return differences(devnode.result, peer.result, ["result"]);
}

/** Compares states or headers. The latest timestamp must be exact if a request has dictated it. */
export function compareChains(name: string, devnode: unknown, peer: unknown, dictated: unknown[] = []): Difference[] {
  return differences(devnode, peer, [name]).filter(([path, ours, theirs]) => {
    const mustBeExact = path === "state.blocks.0.timestamp" && dictated.includes(theirs);
    return !path.endsWith("timestamp") || mustBeExact || !isClose(ours, theirs);
  });
}
