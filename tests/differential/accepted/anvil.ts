import { CREATE2_DEPLOYER, READERS } from "../actors.ts";
import type { Fields, Request } from "../client.ts";
import { hasCalled, hasFlag, hasPool, priceOf, revertsToSpentSnapshot, sends, type Exception } from "../exception.ts";
import { nextNonce } from "../moves/sends.ts";
import type { Situation } from "../moves/move.ts";

const headHasTransactions = ({ state }: Situation) => state.blocks[0].transactions.length > 0;

const reads = (code: string, [method, call]: Request) => method === "eth_call" && (call as Fields).data === code;

/** Tells whether blocks were discarded after the last request to mine. */
const hasJustRewound = ({ history }: Situation) => /revert|reset|rollback/.test(history.findLast(([method]) => /revert|reset|rollback|_mine/.test(method))?.[0] ?? "");

export const ANVIL: Exception[] = [
  {
    reason: "A revert leaves Anvil's pool as it is, so it keeps transactions that were sent after the snapshot.",
    avoids: ([method], situation) => ["evm_snapshot", "evm_revert"].includes(method) && hasPool(situation),
  },
  {
    reason: "A reset deletes Anvil's CREATE2 deployer.",
    avoids: ([method, address], situation) => method === "eth_getCode" && address === CREATE2_DEPLOYER && hasCalled(situation, "anvil_reset"),
  },
  {
    reason: "The genesis header that a reset makes has the base fee of the chain that was discarded.",
    allows: ([path], _, situation) => /^state.blocks.\d.baseFeePerGas/.test(path) && hasCalled(situation, "anvil_reset") && situation.state.blocks[Number(path.split(".")[2])]?.number === 0,
  },
  {
    reason: "Anvil ends a fee history with the base fee that follows the head, whichever block the history ends at.",
    allows: ([path], [method, , newest]) => method === "eth_feeHistory" && newest !== "latest" && path.startsWith("result.baseFeePerGas"),
  },
  {
    reason: "A reset makes Anvil forget the base fee that it was started with.",
    avoids: ([method], { flags }) => method === "anvil_reset" && flags.some((flag) => /--base-fee|baseFeePerGas/.test(flag)),
  },
  {
    reason: "Anvil suggests the lowest tip of the latest block, if that is above 1 gwei.",
    avoids: ([method], situation) => ["eth_gasPrice", "eth_maxPriorityFeePerGas"].includes(method) && headHasTransactions(situation),
  },
  {
    reason: "Anvil fills in that same tip.",
    avoids: sends((transaction, situation) => !priceOf(transaction) && headHasTransactions(situation)),
  },
  {
    reason: "Anvil orders its pool by fee cap, and not by the tip that the miner gets.",
    avoids: sends((transaction, { flags, state }) => {
      const rivals = Object.values(state.pool).filter(({ from }) => from !== transaction.from);
      return !flags.includes("fifo") && rivals.some((rival) => !rival.gasPrice || !transaction.gasPrice);
    }),
  },
  {
    reason: "Anvil does not sort its pool again when a cheat sets a nonce.",
    avoids: ([method], situation) => method === "anvil_setNonce" && hasPool(situation),
  },
  {
    reason: "Anvil reports a blob base fee of 1 before Cancun.",
    allows: ([path], _, { flags }) => path.includes("baseFeePerBlobGas") && flags.includes("shanghai"),
  },
  {
    reason: "Anvil's unlimited block has 2^64 - 1 gas, which JavaScript clients cannot hold in a number.",
    allows: ([path], _, situation) => /gasLimit|gasUsedRatio/.test(path) && hasFlag(situation, "--disable-block-gas-limit"),
  },
  {
    reason: "Anvil answers a revert to a discarded block with an error, and not with false.",
    avoids: revertsToSpentSnapshot,
  },
  {
    reason: "A revert in Anvil loses a block gas limit that was set before the snapshot but is in no block yet.",
    avoids: ([method], { history, state }) => {
      const limit = history.findLast(([name]) => name === "evm_setBlockGasLimit")?.[1];
      return method === "evm_snapshot" && limit && Number(limit) !== state.blocks[0].gasLimit;
    },
  },
  {
    reason: "Anvil keeps a pooled transaction that no longer fits in a block.",
    avoids: ([method, limit], { state }) => method === "evm_setBlockGasLimit" && Object.values(state.pool).some(({ gas }) => Number(gas) > Number(limit)),
  },
  {
    reason: "When a nonce gap is filled, Anvil may mine an extra empty block or leave later transactions behind.",
    avoids: sends(({ from, nonce }, situation) => {
      const next = nextNonce(situation, from);
      return Number(nonce ?? next) === next && situation.state.pool[`${from}/${next + 1}`];
    }),
  },
  {
    reason: "Anvil charges a priced call for the whole of an unlimited block, which no sender can pay.",
    avoids: ([method, call], situation) => method === "eth_call" && priceOf(call as Fields) && hasFlag(situation, "--disable-block-gas-limit"),
  },
  {
    reason: "Anvil drops a pooled transaction that a raised base fee outprices.",
    avoids: ([method, fee], { state }) => method === "anvil_setNextBlockBaseFeePerGas" && Object.values(state.pool).some((pooled) => Number(priceOf(pooled)) < Number(fee)),
  },
  {
    reason: "Anvil keeps both a queued transaction and its replacement, and may list or mine either.",
    avoids: sends(({ from, nonce }, situation) => situation.state.pool[`${from}/${Number(nonce)}`] && Number(nonce) > nextNonce(situation, from)),
  },
  {
    reason: "Anvil may run a send before its sender's earlier and cheaper pooled transactions, and so leave it out of the block.",
    avoids: sends((transaction, { flags, state }) => {
      const earlier = Object.values(state.pool).filter(({ from, nonce }) => from === transaction.from && Number(nonce) < Number(transaction.nonce ?? Infinity));
      return !flags.includes("fifo") && earlier.some((pooled) => Number(priceOf(pooled)) < Number(priceOf(transaction) ?? Infinity));
    }),
  },
  {
    reason: "Anvil's signers keep the chain id 31337 when only a genesis file gives another, so it cannot sign.",
    avoids: sends((_, situation) => situation.flags.some((flag) => flag.endsWith("chain777.json")) && !hasFlag(situation, "--chain-id")),
  },
  {
    reason: "Until it mines again, a call in Anvil sees the base fee of a block that was discarded.",
    allows: ([path], request, situation) => path === "result" && reads(READERS.BASEFEE, request) && hasJustRewound(situation),
  },
  {
    reason: "Anvil gives a call all the gas of an unlimited block, and devnode at most 10^9.",
    allows: ([path], request, situation) => path === "result" && (reads(READERS.GAS, request) || reads(READERS.GASLIMIT, request)) && hasFlag(situation, "--disable-block-gas-limit"),
  },
];
