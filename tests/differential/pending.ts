// These are faults of devnode's that are being fixed. The file goes when the last of them does.
import { READERS } from "./actors.ts";
import type { Fields, Request } from "./client.ts";
import { hasCalled, hasFlag, hasPool, priceOf, sends, type Exception } from "./exception.ts";
import type { Dialect } from "./peers/peer.ts";

const calls = (...codes: string[]) => ([method, call]: Request) => method === "eth_call" && codes.includes((call as Fields).data);
const replacements = sends(({ from, nonce }, { state }) => state.pool[`${from}/${Number(nonce)}`]);
const heads: Exception["allows"] = ([path]) => /^newHeads.(size|uncles|transactions|withdrawals)$/.test(path);

export const PENDING: Record<Dialect, Exception[]> = {
  anvil: [
    { reason: "A1", avoids: sends(({ data }, s) => data === "0xfe" && (s.flags.includes("0") || s.history.some(([, fee]) => fee === "0x0"))) },
    { reason: "A2, A3", avoids: calls(READERS.BASEFEE, READERS.GAS, READERS.GASLIMIT) },
    { reason: "A4", avoids: replacements },
    { reason: "A5", avoids: sends((transaction) => !priceOf(transaction)) },
    { reason: "A15", avoids: sends(({ data, gas }) => data && !gas) },
    { reason: "A17", avoids: sends((tx, s) => priceOf(tx) === "0x0" || (Number(priceOf(tx)) < 15e9 && s.history.some(([, fee]) => fee === "0x37e11d600"))) },
    { reason: "A7", allows: heads },
    { reason: "A8", allows: ([path]) => path === "result.reward" },
    { reason: "A9", avoids: ([method]) => method === "evm_setTime" },
    { reason: "A10", avoids: ([method]) => method === "anvil_setBlockTimestampInterval" },
    { reason: "A11", avoids: ([method], s) => method === "anvil_reset" && (!s.state.automine || hasCalled(s, "evm_setAutomine", "anvil_impersonateAccount", "evm_setBlockGasLimit")) },
    { reason: "A13", avoids: ([method], s) => /rollback|reorg/.test(method) && hasCalled(s, "evm_setBlockGasLimit", "evm_increaseTime", "evm_setNextBlockTimestamp", "evm_mine", "anvil_mine") },
    { reason: "A18", avoids: ([method], s) => method === "evm_revert" && hasCalled(s, "evm_setNextBlockTimestamp") },
    { reason: "A14", avoids: (_, s) => hasFlag(s, "--init"), allows: (_, __, s) => hasFlag(s, "--init") },
  ],
  ganache: [
    { reason: "G1", avoids: calls(READERS.BASEFEE) },
    { reason: "G6", avoids: sends(({ data, gas }, s) => data && !gas && /estimate/.test(`${s.flags}`)) },
    { reason: "G7", avoids: calls(READERS.GAS, READERS.GASLIMIT) },
    { reason: "G8", avoids: ([method], s) => /addAccount|unlockAccount/.test(method) && hasFlag(s, "--wallet.unlocked") },
    { reason: "G9", allows: ([path], [method], s) => path === "result" && method === "evm_increaseTime" && hasFlag(s, "--miner.timestampIncrement") },
    { reason: "G10", avoids: ([method], s) => method.startsWith("evm_setAccount") && hasPool(s) },
    { reason: "G11", avoids: ([method], s) => method === "evm_revert" && hasCalled(s, "miner_setGasPrice") },
    { reason: "G2", avoids: replacements },
    { reason: "G3", avoids: (request, s) => /GasPrice/.test(`${s.flags}${s.history}`) && (request[0] === "eth_maxPriorityFeePerGas" || sends((tx) => !priceOf(tx))(request, s)) },
  ],
  hardhat: [
    { reason: "H1, H2", avoids: calls(READERS.BASEFEE, READERS.GAS) },
    { reason: "H7", avoids: ([method], s) => method === "evm_setBlockGasLimit" && hasPool(s) },
    { reason: "H3", allows: heads },
  ],
};
