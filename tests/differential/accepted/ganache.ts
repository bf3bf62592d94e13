import { BURNING_CODE, CREATE2_DEPLOYER, REVERTING_CODE } from "../actors.ts";
import { hasCalled, hasFlag, hasPool, priceOf, revertsToSpentSnapshot, sends, type Exception } from "../exception.ts";
import { countSnapshots } from "../moves/history.ts";
import { nextNonce } from "../moves/sends.ts";

export const GANACHE: Exception[] = [
  {
    reason: "Ganache does not answer a send with a nonce gap until the gap is filled.",
    avoids: sends(({ from, nonce }, situation) => situation.state.automine && Number(nonce) > nextNonce(situation, from)),
  },
  {
    reason: "Ganache mines an empty block for a send under the base fee.",
    avoids: sends((transaction) => priceOf(transaction) === "0x0"),
  },
  {
    reason: "Ganache fills in a tip above the fee cap once the base fee has fallen.",
    avoids: sends((transaction, { state }) => !priceOf(transaction) && state.blocks[0].baseFeePerGas < 0.95e9),
  },
  {
    reason: "Ganache gives the latest nonce for `pending`.",
    avoids: ([method]) => method === "eth_getTransactionCount",
  },
  {
    reason: "Ganache lists an address twice if it is both unlocked by a flag and added.",
    avoids: ([method], situation) =>
      method === "eth_accounts" && hasFlag(situation, "--wallet.unlockedAccounts") && hasCalled(situation, "evm_addAccount"),
  },
  {
    reason: "Ganache has no CREATE2 deployer.",
    avoids: ([method, address]) => method === "eth_getCode" && address === CREATE2_DEPLOYER,
  },
  {
    reason: "Ganache cuts `gasUsedRatio` off after 16 decimals.",
    allows: ([path, devnode, peer]) => path.includes("gasUsedRatio") && Math.abs(Number(devnode) - Number(peer)) < 1e-15,
  },
  {
    reason: "Ganache reuses snapshot ids, so an id that a revert has spent may name a newer snapshot.",
    avoids: (request, situation) => revertsToSpentSnapshot(request, situation) && request[1] !== countSnapshots(situation) - 1,
  },
  {
    reason: "Ganache keeps a pooled transaction whose nonce a cheat has passed.",
    avoids: ([method], situation) => method === "evm_setAccountNonce" && hasPool(situation),
  },
  {
    reason: "With `vmErrorsOnRPCResponse`, a request that mines Ganache's pool fails, and stops mining, when a transaction fails.",
    avoids: sends(({ data }, situation) => [REVERTING_CODE, BURNING_CODE].includes(data) && !situation.state.automine && hasFlag(situation, "--chain.vmErrors")),
  },
  {
    reason: "Ganache's receipt of a transaction that waited in the pool may have the price of an earlier block. The balances are right.",
    allows: ([path], _, situation) => /transactions\.[1-9]\d*\.receipt\.effectiveGasPrice/.test(path) && hasCalled(situation, "miner_stop"),
  },
];
