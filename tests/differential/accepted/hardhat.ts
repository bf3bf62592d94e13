import { CREATE2_DEPLOYER } from "../actors.ts";
import { hasPool, priceOf, revertsToSpentSnapshot, sends, type Exception } from "../exception.ts";
import { countSnapshots } from "../moves/history.ts";
import type { Block } from "../state.ts";

const hasFailure = ({ transactions }: Block) => transactions.some(({ receipt }) => receipt.status === "0x0");

export const HARDHAT: Exception[] = [
  {
    reason: "Hardhat fills in the median tip of the latest block, and a fee cap of 81/64 of the base fee.",
    avoids: sends((transaction) => !priceOf(transaction)),
  },
  {
    reason: "Each node stops its search for an estimate at a different distance above the least gas.",
    allows: ([path, devnode, peer], [method]) => (path.endsWith(".gas") || method === "eth_estimateGas") && Math.abs(Number(devnode) / Number(peer) - 1) < 0.05,
  },
  {
    reason: "Hardhat's base fee stands still in the middle of a long bulk mine.",
    avoids: ([method, count]) => method === "hardhat_mine" && Number(count) > 7,
  },
  {
    reason: "Hardhat's fee history has no blob fields.",
    allows: ([path, , peer], [method]) => method === "eth_feeHistory" && /blob/i.test(path) && peer === undefined,
  },
  {
    reason: "Hardhat has no CREATE2 deployer.",
    avoids: ([method, address]) => method === "eth_getCode" && address === CREATE2_DEPLOYER,
  },
  {
    reason: "Hardhat's receipt of a failed creation has no address, where geth's has one.",
    allows: ([path, , peer], _, { state }) => path.endsWith("contractAddress") && !peer && state.blocks.some(hasFailure),
  },
  {
    reason: "Hardhat refuses to set a nonce while any transaction is pooled.",
    avoids: ([method], situation) => method === "hardhat_setNonce" && hasPool(situation),
  },
  {
    reason: "Hardhat's pending nonce leaves out pooled transactions that the next block cannot take.",
    allows: ([, devnode, peer], [method], situation) => method === "eth_getTransactionCount" && hasPool(situation) && Number(peer) < Number(devnode),
  },
  {
    reason: "While automining with transactions in its pool, Hardhat refuses replacements, and mines for ever if one is under the base fee.",
    avoids: sends((_, situation) => situation.state.automine && hasPool(situation)),
  },
  {
    reason: "Hardhat's `gasUsedRatio` may be one rounding step from the nearest double.",
    allows: ([path, devnode, peer]) => path.includes("gasUsedRatio") && Math.abs(Number(devnode) - Number(peer)) < 1e-15,
  },
  {
    reason: "A failed revert in Hardhat still discards the later snapshots.",
    avoids: (request, situation) => revertsToSpentSnapshot(request, situation) && request[1] !== countSnapshots(situation) - 1,
  },
];
