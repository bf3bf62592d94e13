// How hosted providers and node software refuse requests. The texts and codes are those of their docs, their source, or replies that
// their users have quoted. Sizes and waits are smaller than the real ones, so that a short test meets them.
import { toHex } from "viem";
import type { Refusal } from "./proxy.ts";

export interface BatchLimit extends Refusal {
  most: number;
  /** `whole` is one error in place of the list, `each` an error for each call, and `first` a list of one error for the first call. */
  shape: "whole" | "each" | "first";
}

export interface RateLimit extends Refusal {
  /** Whether a batch that is partly over the limit is refused as a whole, or only its calls that are over. */
  refuses: "message" | "call";
}

export interface LogLimit {
  mostBlocks?: number;
  mostLogs?: number;
  /** `from` and `to` are the longest start of the range that is within the limit. */
  refusal(from: number, to: number): Refusal;
}

export interface Provider {
  batch?: BatchLimit;
  rate?: RateLimit;
  logs?: LogLimit;
  /** The allowance for the day or the month is used up. */
  quota?: Refusal;
  /** The key is not accepted. */
  badKey?: Refusal;
  /** Failures that pass by themselves. */
  outages?: Refusal[];
  /** The backend does not have the block yet. */
  lag?: Refusal;
  /** The backend no longer has the block's state. */
  pruned?: Refusal;
  /** The plan or the node does not offer a method. */
  missing?: (method: string) => Refusal;
}

const says = (status: number, code: number, message: string, more?: object): Refusal => ({ status, error: { code, message, ...more } });
const range = (from: number, to: number) => `[${toHex(from)}, ${toHex(to)}]`;
const gethMissing = (method: string) => says(200, -32601, `the method ${method} does not exist/is not available`);
const infuraRate = (allowed_rps: number, backoff_seconds: number) => ({ data: { rate: { allowed_rps, backoff_seconds, current_rps: allowed_rps + 2.3 } } });

export const PROVIDERS: Record<string, Provider> = {
  // alchemy.com/docs/reference: throughput, batch-requests and error-reference.
  Alchemy: {
    rate: {
      refuses: "call",
      ...says(429, 429, "Your app has exceeded its compute units per second capacity. If you have retries enabled, you can safely ignore this message."),
    },
    logs: {
      mostBlocks: 10,
      refusal: (from, to) =>
        says(
          400,
          -32600,
          "Under the Free tier plan, you can make eth_getLogs requests with up to a 10 block range. " +
            `Based on your parameters, this block range should work: ${range(from, to)}. Upgrade to PAYG for expanded block range.`,
        ),
    },
    quota: says(429, 429, "Monthly capacity limit exceeded. Visit https://dashboard.alchemy.com/settings/billing to upgrade your scaling policy for continued service."),
    badKey: says(401, -32600, "Must be authenticated!"),
    outages: [says(503, -32001, "Unable to complete request at this time.")],
    missing: (method) => says(400, -32600, `${method} is not available on the Free tier - upgrade to Pay As You Go, or Enterprise for access.`),
  },
  "Alchemy's paid plans": {
    logs: {
      mostLogs: 7,
      refusal: (from, to) =>
        says(
          400,
          -32602,
          "Log response size exceeded. You can make eth_getLogs requests with up to a 2K block range and no limit on the response size, " +
            "or you can request any block range with a cap of 10K logs in the response. " +
            `Based on your parameters and the response size limit, this block range should work: ${range(from, to)}`,
        ),
    },
  },
  // docs.metamask.io/services/how-to/avoid-rate-limiting. The reason is in `details`, not in the message.
  Infura: {
    rate: {
      refuses: "message",
      ...says(429, 429, "Too Many Requests", {
        event: -33200,
        details: "You have surpassed your allowed throughput limit. Reduce the amount of requests per second or upgrade for more capacity.",
      }),
    },
    logs: {
      mostLogs: 7,
      refusal: (from, to) =>
        says(200, -32005, `query returned more than 7 results. Try with this block range ${range(from, to)}.`, {
          data: { from: toHex(from), limit: 7, to: toHex(to) },
        }),
    },
    quota: says(402, 402, "Payment Required", {
      event: -33000,
      details: "You have reached your daily credit limit. To continue making requests, upgrade your plan or purchase additional credits",
    }),
    lag: says(200, -32000, "header not found"),
    missing: gethMissing,
  },
  // One code stands for three limits. The suggested wait may be zero: github.com/INFURA/infura/issues/201.
  "Infura's older plans": {
    rate: { refuses: "message", ...says(429, -32005, "project ID request rate exceeded", infuraRate(50, 0)) },
    logs: { mostBlocks: 10, refusal: () => says(200, -32005, "query timeout exceeded") },
    quota: says(429, -32005, "daily request count exceeded, request rate limited", infuraRate(1, 30)),
  },
  // quicknode.com/docs/ethereum/error-references, and the support article "429 Errors Explained".
  QuickNode: {
    rate: { refuses: "call", ...says(429, -32007, "50/second request limit reached - reduce calls per second or upgrade your account at quicknode.com") },
    logs: { mostBlocks: 5, refusal: () => says(413, -32614, "eth_getLogs is limited to a 5 range") },
    quota: says(429, -32003, "daily request limit reached - upgrade your account at https://dashboard.quicknode.com/billing/plan"),
  },
  dRPC: {
    batch: { most: 3, shape: "each", ...says(500, 31, "Batch of more than 3 requests are not allowed on free tier, to use this feature register paid account at drpc.org") },
    rate: { refuses: "message", ...says(429, 15, "You reached Public endpoint rate limit, please upgrade to paid plan") },
    logs: { mostBlocks: 10, refusal: () => says(400, 35, "ranges over 10 blocks are not supported on freetier") },
    outages: [
      says(500, 19, "Temporary internal error. Please retry, trace-id: e8109f4b"),
      says(408, 30, "Request timeout on the free tier, please upgrade your tier to the paid one"),
    ],
  },
  // ankr.com/docs/rpc-service/errors/overview. Polygon's public endpoint gives the same replies.
  Ankr: {
    rate: { refuses: "message", ...says(429, -32090, "Too many requests, reason: call rate limit exhausted, retry in 1s") },
    logs: { mostBlocks: 10, refusal: () => says(200, -32062, "Block range is too large") },
    badKey: says(200, -32000, "Unauthorized: You must authenticate your request with an API key"),
    outages: [says(503, -32055, "No nodes available")],
  },
  // The public endpoints of OP Mainnet and Base run proxyd: github.com/ethereum-optimism/infra, proxyd/backend.go.
  Optimism: {
    batch: { most: 10, shape: "whole", ...says(200, -32014, "too many RPC calls in batch request") },
    logs: { mostLogs: 7, refusal: () => says(500, -32020, "backend response too large") },
    outages: [says(503, -32011, "no backend is currently healthy to serve traffic"), says(504, -32015, "gateway timeout"), says(500, -32000, "internal error")],
    lag: says(400, -32019, "block is out of range"),
    missing: () => says(403, -32601, "rpc method is not whitelisted"),
  },
  Base: {
    batch: { most: 10, shape: "whole", ...says(200, -32014, "maximum 10 calls in 1 batch") },
    rate: { refuses: "call", ...says(429, -32016, "over rate limit") },
    logs: { mostBlocks: 10, refusal: () => says(413, -32614, "eth_getLogs is limited to a 10 range") },
  },
  Arbitrum: {
    rate: { refuses: "message", ...says(429, 429, "Public RPC Rate Limit Hit, limit will reset in 1 seconds") },
    logs: { mostLogs: 7, refusal: () => says(200, -32000, "logs matched by query exceeds limit of 7") },
  },
  BSC: {
    rate: { refuses: "call", ...says(200, -32005, "limit exceeded") },
    logs: { mostBlocks: 10, refusal: () => says(200, -32000, "exceed maximum block range: 10") },
    pruned: says(200, -32000, "missing trie node"),
  },
  // rpc/handler.go and rpc/errors.go.
  geth: {
    batch: { most: 20, shape: "first", ...says(200, -32600, "batch too large") },
    outages: [says(200, -32002, "request timed out")],
    lag: says(200, -32000, "header for hash not found"),
    pruned: says(200, -32000, "historical state is not available"),
    missing: gethMissing,
  },
  Erigon: {
    batch: { most: 20, shape: "whole", ...says(200, -32000, "batch limit 20 exceeded (can increase by --rpc.batch.limit). Requested batch of size: 100") },
  },
  Nethermind: {
    batch: { most: 20, shape: "whole", ...says(200, -32005, "Batch size limit exceeded") },
    pruned: says(200, -32002, "No state available for block 5"),
  },
  reth: {
    batch: { most: 20, shape: "whole", ...says(200, -32010, "The batch request was too large", { data: "Exceeded max limit of 20" }) },
    logs: { mostBlocks: 10, refusal: () => says(200, -32602, "query exceeds max block range 10") },
    lag: says(200, -32001, "block not found: 0x5"),
    pruned: says(200, 4444, "pruned history unavailable"),
    missing: () => says(200, -32601, "Method not found"),
  },
};

/** The providers that have a trait, each by its name. */
export function providersWith<Trait extends keyof Provider>(trait: Trait): [string, NonNullable<Provider[Trait]>][] {
  return Object.entries(PROVIDERS).flatMap(([name, { [trait]: value }]) => (value ? [[name, value]] : []));
}
