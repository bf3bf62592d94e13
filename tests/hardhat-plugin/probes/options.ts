// For each option of a network: a config that sets it, and a probe whose answer it changes.
import { setTimeout as sleep } from "node:timers/promises";
import { SECOND_ACCOUNT, STRANGER, hex, outcome, type Chain, type Json, type Probe } from "./chain.ts";

const MNEMONIC = "myth like bonus scare over problem client lizard pioneer submit female collect";
const KEY = `0x${"11".repeat(32)}`;
/** Init code that returns 30,000 zero bytes, and one that returns the gas that it has left. */
const [LARGE_CONTRACT, GAS_LEFT] = ["0x6175306000f3", "0x5a60005260206000f3"];

async function accounts(chain: Chain) {
  const addresses: string[] = await chain.rpc("eth_accounts");
  return Promise.all(addresses.map(async (address) => [address, await chain.rpc("eth_getBalance", address, "latest")]));
}

const sentField = (field: string) => async (chain: Chain) => (await chain.rpc("eth_getTransactionByHash", await chain.send({})))[field];
const isAccepted = async (promise: Promise<unknown>) => (await outcome(promise)) === "ok";
const takesGas = (gas: number) => (chain: Chain) => isAccepted(chain.send({ gas: hex(gas) }));

/** Whether a send is mined at once, and whether blocks come unasked. */
async function mining(chain: Chain, { mining }: Json) {
  const isMinedAtOnce = (await chain.receipt(chain.send({}))) !== null;
  const start = await chain.rpc("eth_blockNumber");
  // Without an interval this would wait for ever, and with one it ends at the first block.
  while (mining?.interval && (await chain.rpc("eth_blockNumber")) === start) await sleep(5);
  return { isMinedAtOnce, grew: (await chain.rpc("eth_blockNumber")) !== start };
}

/** Which fields a header has, and whether PUSH0, TLOAD, the BLS precompile and CLZ exist. */
async function hardfork(chain: Chain) {
  const block = await chain.block();
  const fields = ["baseFeePerGas", "withdrawalsRoot", "blobGasUsed", "requestsHash"].filter((field) => field in block);
  const opcodes = await Promise.all(["0x46", "0x5f", "0x60005c", "0x60011e"].map((code) => isAccepted(chain.run(code))));
  return { fields, opcodes, isMerged: block.difficulty === "0x0" };
}

async function fork(chain: Chain) {
  const { forkedNetwork } = await chain.rpc("hardhat_metadata");
  const balance = await chain.rpc("eth_getBalance", STRANGER, "latest");
  const { status, blockNumber } = await chain.receipt(chain.send({}));
  const year = new Date((await chain.block()).timestamp * 1000).getUTCFullYear();
  return { forkedNetwork, balance, status, blockNumber, year, chainId: await chain.rpc("eth_chainId") };
}

const HARDFORKS = ["byzantium", "petersburg", "istanbul", "muirGlacier", "berlin", "london", "arrowGlacier", "grayGlacier", "merge", "shanghai", "cancun", "prague"];

export const options = (upstream: string): Probe[] => [
  { name: "accounts as keys", config: { accounts: [{ privateKey: KEY, balance: "12345678901234567890123" }] }, probe: accounts },
  { name: "accounts as an empty list", config: { accounts: [] }, probe: accounts },
  {
    name: "accounts from a mnemonic",
    config: { accounts: { mnemonic: MNEMONIC, passphrase: "secret", path: "m/44'/60'/1'/0", initialIndex: 3, count: 2, accountsBalance: "77" } },
    probe: accounts,
  },
  ...[10n ** 21n, 10n ** 21n + 1n, 10n ** 40n].map((wei) => ({
    name: `accounts of the usual mnemonic with ${wei} wei`,
    config: { accounts: { count: 3, accountsBalance: String(wei) } },
    probe: accounts,
  })),
  { name: "from", config: { from: SECOND_ACCOUNT }, probe: sentField("from") },
  { name: "gas", config: { gas: 123_456 }, probe: sentField("gas") },
  { name: "gasMultiplier", config: { gas: "auto", gasMultiplier: 2 }, probe: async (chain) => Math.round((await sentField("gas")(chain)) / 1000) },
  { name: "gasPrice", config: { gasPrice: 5e9 }, probe: sentField("gasPrice") },
  { name: "chainId", config: { chainId: 777 }, probe: (chain) => Promise.all([chain.rpc("eth_chainId"), chain.rpc("net_version")]) },
  { name: "networkId", only: 3, config: { networkId: 888 }, probe: (chain) => chain.rpc("net_version") },
  {
    name: "coinbase",
    config: { coinbase: STRANGER },
    probe: async (chain) => [(await chain.block()).miner, await chain.rpc("evm_mine"), (await chain.block()).miner],
  },
  ...HARDFORKS.map((name) => ({ name: `hardfork ${name}`, config: { hardfork: name }, probe: hardfork })),
  {
    name: "initialDate",
    config: { initialDate: "2031-06-15T12:00:00Z" },
    probe: async (chain) => {
      await chain.rpc("evm_mine");
      const [genesis, next] = [await chain.block("0x0"), await chain.block()];
      return [genesis.timestamp, new Date(next.timestamp * 1000).toDateString()];
    },
  },
  ...[0, 5e9].map((fee): Probe => ({
    name: `initialBaseFeePerGas ${fee}`,
    config: { initialBaseFeePerGas: fee },
    probe: async (chain) => [(await chain.block()).baseFeePerGas, (await chain.receipt(chain.send({}))).effectiveGasPrice, (await chain.block()).baseFeePerGas],
  })),
  {
    name: "minGasPrice",
    config: { hardfork: "berlin", minGasPrice: 5e9 },
    probe: (chain) => Promise.all([2e9, 5e9].map((price) => isAccepted(chain.send({ gasPrice: hex(price) })))),
  },
  {
    name: "blockGasLimit",
    config: { blockGasLimit: 9_000_000 },
    probe: async (chain) => [(await chain.block()).gasLimit, await outcome(chain.send({ gas: hex(9_000_001) }))],
  },
  {
    name: "blockGasLimit as the gas of a call",
    config: { hardfork: "prague", blockGasLimit: 90_000_000, gas: 90_000_000 },
    probe: (chain) => chain.run(GAS_LEFT),
  },
  { name: "blockGasLimit that lifts the cap", only: 2, config: { blockGasLimit: Number.MAX_SAFE_INTEGER }, probe: takesGas(1e8) },
  { name: "blockGasLimit false", only: 3, config: { blockGasLimit: false, transactionGasCap: false }, probe: takesGas(1e8) },
  ...[false, 70_000_000].map((cap): Probe => ({
    name: `transactionGasCap ${cap}`,
    only: 3,
    config: { transactionGasCap: cap },
    probe: async (chain) => [await takesGas(2e7)(chain), await chain.run(GAS_LEFT)],
  })),
  {
    name: "gasEstimationMode",
    only: 3,
    config: { gasEstimationMode: "topLevelSuccess" },
    probe: async (chain) => isAccepted(chain.rpc("eth_estimateGas", { ...(await chain.shop())("tryCount", 1e9), gas: hex(2e5) })),
  },
  {
    name: "allowUnlimitedContractSize",
    config: { allowUnlimitedContractSize: true },
    probe: (chain) => Promise.all([LARGE_CONTRACT, `0x${"00".repeat(60_000)}`].map((data) => isAccepted(chain.rpc("eth_sendTransaction", { data })))),
  },
  {
    name: "allowBlocksWithSameTimestamp",
    config: { allowBlocksWithSameTimestamp: true },
    probe: async (chain) => isAccepted(chain.rpc("evm_setNextBlockTimestamp", Number((await chain.block()).timestamp))),
  },
  {
    name: "throwOnTransactionFailures",
    config: { throwOnTransactionFailures: false },
    probe: async (chain) => {
      const sent = chain.send({ ...(await chain.shop())("buy", 500), gas: hex(1e6) });
      return chain.receipt(sent).then(({ status }) => status, ({ message }) => message);
    },
  },
  {
    name: "throwOnCallFailures",
    config: { throwOnCallFailures: false },
    probe: async (chain) => chain.rpc("eth_call", (await chain.shop())("buy", 500)).catch(({ message }) => message),
  },
  {
    name: "loggingEnabled",
    config: { loggingEnabled: true },
    probe: async (chain) => (await chain.printed(() => chain.send({}))).some((line) => line.includes("eth_sendTransaction")),
  },
  { name: "mining.auto", config: { mining: { auto: false } }, probe: mining },
  { name: "mining.interval alone", config: { mining: { interval: 3_600_000 } }, probe: (chain) => mining(chain, {}) },
  { name: "mining.interval with auto", config: { allowBlocksWithSameTimestamp: true, mining: { auto: true, interval: 100 } }, probe: mining },
  { name: "mining.interval as a range", config: { allowBlocksWithSameTimestamp: true, mining: { auto: true, interval: [50, 150] } }, probe: mining },
  {
    name: "mining.mempool.order",
    config: { mining: { mempool: { order: "fifo" } } },
    probe: async (chain) => {
      await chain.rpc("evm_setAutomine", false);
      const sent = [await chain.send({ gasPrice: hex(2e9) }), await chain.send({ from: SECOND_ACCOUNT, gasPrice: hex(9e9) })];
      await chain.rpc("evm_mine");
      return (await chain.block()).transactions.map((hash: string) => sent.indexOf(hash));
    },
  },
  { name: "forking.url", config: { forking: { url: upstream } }, probe: fork },
  { name: "forking.blockNumber", config: { forking: { url: upstream, blockNumber: 1 } }, probe: fork },
  { name: "forking.httpHeaders", config: { forking: { url: `${upstream}/guarded`, httpHeaders: { "X-Key": "open" } } }, probe: fork },
  {
    name: "forking an OP Stack chain, under the usual chainType",
    config: { forking: { url: `${upstream}/op-stack` } },
    probe: async (chain) => [await fork(chain), "l1Fee" in (await chain.receipt(chain.send({})))],
  },
  { name: "forking.enabled", config: { chainId: 5, forking: { url: upstream, enabled: false } }, probe: fork },
  {
    name: "initialBaseFeePerGas on a fork",
    config: { forking: { url: upstream }, initialBaseFeePerGas: 5e9 },
    probe: async (chain) => [await chain.rpc("evm_mine"), (await chain.block()).baseFeePerGas],
  },
  {
    name: "chainType op",
    only: 3,
    config: { chainType: "op" },
    probe: async (chain) => {
      const oracle = await chain.rpc("eth_getCode", "0x420000000000000000000000000000000000000f", "latest");
      const receipt = await chain.receipt(chain.send({}));
      return { hasOracle: oracle !== "0x", hasL1Fee: "l1Fee" in receipt, status: receipt.status };
    },
  },
  { name: "chainType op with a hardfork", only: 3, config: { chainType: "op", hardfork: "canyon" }, probe: hardfork },
];
