import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inspect } from "node:util";
import devnode, { type EthereumProvider, type ProviderOptions } from "devnode";
import { MNEMONIC } from "../harness/node.ts";
import { ALICE, BOB, asInGanache, failure, starter } from "./libraries.ts";
import { CLI } from "./program.ts";
import { scratchFolder } from "./scratch.ts";

const key = (byte: string) => `0x${byte.repeat(32)}`;
const FIXED = { time: new Date("2031-02-03T04:05:06Z"), network_id: 7 };

async function portrait(provider: EthereumProvider) {
  const { gasLimit, timestamp, extraData, difficulty } = await provider.send("eth_getBlockByNumber", ["0x0", false]);
  const accounts = await provider.send("eth_accounts");
  return {
    // Ganache's clock runs while it starts.
    genesis: { gasLimit, minute: Math.floor(timestamp / 60), extraData, difficulty },
    initial: provider.getInitialAccounts(),
    accounts,
    balances: await Promise.all(accounts.map((account) => provider.send("eth_getBalance", [account]))),
    others: await Promise.all(
      ["eth_chainId", "net_version", "eth_gasPrice", "eth_coinbase"].map((method) => provider.send(method)),
    ),
  };
}

const CASES: any[] = [
  {},
  { total_accounts: 3, default_balance_ether: 1.5, gasLimit: 8e6, gasPrice: 20e9, chainId: 5, network_id: "12" },
  {
    wallet: { totalAccounts: 2, defaultBalance: 1e6 },
    chain: { chainId: 9, networkId: 10 },
    miner: { blockGasLimit: 9_000_000n },
  },
  { gasLimit: "0x6691b7", gasPrice: Buffer.from([1, 0, 0, 0, 0]) },
  { gasLimit: 5_000_000, miner: { blockGasLimit: 6_000_000 } },
  {
    accounts: [
      { secretKey: key("01"), balance: 1e18 },
      { secretKey: Buffer.alloc(32, 2), balance: "0x10" },
    ],
  },
  { wallet: { accounts: [{ secretKey: key("03"), balance: 7n }, { secretKey: key("04") }] } },
  { accounts: [] },
  { seed: undefined, mnemonic: MNEMONIC, hd_path: "m/44'/60'/1'/0" },
  { seed: undefined, wallet: { deterministic: true, hdPath: "m/44'/60'/0'/0/" } },
  { secure: true, unlocked_accounts: [1, ALICE] },
  { wallet: { lock: true, unlockedAccounts: ["2"] } },
  { time: "March 7, 2030 10:00:00" },
  { chain: { time: 1e12 } },
  { miner: { extraData: "0x1234", coinbase: BOB } },
  { hardfork: "berlin", miner: { difficulty: 5, coinbase: 1 } },
  {
    port: 1,
    host: "nowhere",
    fork: false,
    blockTime: undefined,
    skipFiles: [],
    chain: { unheardOf: true },
    plugin: { a: 1 },
  },
  { asyncRequestProcessing: false, debug: false, ws: false, flavor: "ethereum" },
];

for (const options of CASES) {
  asInGanache(`starts with ${inspect(options, { breakLength: Infinity, depth: 3, compact: true })}`, (start) =>
    portrait(start({ ...FIXED, ...options })),
  );
}

asInGanache("getOptions has the defaults and what was given", async (start) => {
  const { chain, miner, wallet, logging } = start({ ...FIXED, gasLimit: 7e6, total_accounts: 2 }).getOptions();
  const { blockGasLimit } = miner;
  return {
    chain,
    miner: Object.fromEntries(Object.entries(miner).map(([name, value]) => [name, String(value)])),
    forms: [
      blockGasLimit.toNumber(),
      blockGasLimit.toBigInt(),
      blockGasLimit.toBuffer(),
      JSON.stringify(blockGasLimit),
    ],
    wallet,
    logging: { ...logging, logger: typeof logging.logger.log },
  };
});

test("getOptions tells the mnemonic and the network id that were made up", async (t) => {
  const start = starter(t);
  const provider = start({ seed: undefined });
  const { wallet, chain } = provider.getOptions();
  assert.deepEqual(
    start({ seed: undefined, mnemonic: wallet.mnemonic }).getInitialAccounts(),
    provider.getInitialAccounts(),
  );
  assert.equal(await provider.send("net_version"), String(chain.networkId));
});

const KEYLESS = [{ balance: 5 }, { secretKey: key("01"), balance: 6 }, { balance: 7 }];

asInGanache("an account without a key gets the mnemonic's", (start) =>
  start({ accounts: KEYLESS }).send("eth_accounts"),
);

test("an account without a key gets its balance", (t) => {
  const accounts = Object.values(starter(t)({ accounts: KEYLESS }).getInitialAccounts());
  assert.deepEqual(
    accounts.map(({ balance }) => balance),
    [5n, 6n, 7n],
  );
});

asInGanache("account_keys_path gets the keys", async (start) => {
  const file = join(scratchFolder(), "keys.json");
  await start({ account_keys_path: file }).once("connect");
  return JSON.parse(readFileSync(file, "utf8")).private_keys;
});

asInGanache("db_path keeps the chain for the next provider", async (start) => {
  const db_path = scratchFolder();
  const first = start({ db_path });
  await first.send("eth_sendTransaction", [{ from: ALICE, to: BOB, value: 5 }]);
  await first.disconnect();
  const second = start({ db_path });
  return [await second.send("eth_blockNumber"), await second.send("eth_getBalance", [BOB])];
});

asInGanache("a logger hears of methods and transactions, also under quiet", async (start) => {
  const lines: string[] = [];
  const provider = start({ logger: { log: (line) => lines.push(line) } });
  const hash = await provider.send("eth_sendTransaction", [{ from: ALICE, to: BOB }]);
  await provider.disconnect();
  return [lines[0], lines.join().includes(hash)];
});

test("a logger hears of an option without effect, once", async (t) => {
  const lines: string[] = [];
  await starter(t)({ logging: { debug: true, logger: { log: (line) => lines.push(line) } } }).once("connect");
  assert.equal(lines.filter((line) => line.includes("logging.debug has no effect")).length, 1);
});

test("Ganache 6's _chainId and hdPath count", async (t) => {
  const provider = starter(t)({ _chainId: 99, hdPath: "m/44'/60'/0'/0/" });
  assert.equal(await provider.send("eth_chainId"), "0x63");
  assert.equal((await provider.send("eth_accounts"))[0], ALICE);
});

test("a number above 2^64 is whole, as an option and as a param", async (t) => {
  const provider = starter(t)({ accounts: [{ balance: 1e22 }] });
  assert.equal(provider.getInitialAccounts()[ALICE].balance, 10n ** 22n);
  await provider.send("eth_sendTransaction", [{ from: ALICE, to: BOB, value: 1e21 }]);
  assert.equal(BigInt(await provider.send("eth_getBalance", [BOB])), 10n ** 21n);
});

test("Truffle's network id of * is any", async (t) => {
  assert.match(await starter(t)({ network_id: "*" }).send("net_version"), /^\d+$/);
});

test("compat chooses the dialect, and devnode's own options pass through", async (t) => {
  const provider = starter(t)({ compat: "hardhat", seed: undefined, chain: { number: 100 }, miner: { manual: true } });
  const [from] = await provider.send("eth_accounts");
  await provider.send("eth_sendTransaction", [{ from, to: BOB }]);
  assert.equal(from, "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266");
  assert.deepEqual([await provider.send("eth_chainId"), await provider.send("eth_blockNumber")], ["0x7a69", "0x64"]);
});

test("a dump is written at disconnect", async (t) => {
  const [start, state] = [starter(t), join(scratchFolder(), "state.json")];
  const first = start({ state });
  await first.send("evm_mine", [{ blocks: 3 }]);
  await first.disconnect();
  assert.equal(await start({ loadState: state }).send("eth_blockNumber"), "0x3");
});

const PRUNING: [options: ProviderOptions, oldestState: number][] = [
  [{ pruneHistory: 3 }, 7],
  [{ chain: { pruneHistory: 3 } }, 7],
  [{ pruneHistory: 0 }, 10],
  [{ pruneHistory: 1, chain: { pruneHistory: 5 } }, 5],
];

for (const [options, oldestState] of PRUNING) {
  test(`${inspect(options)} keeps the states from block ${oldestState} of 10 on`, async (t) => {
    const provider = starter(t)(options);
    for (let count = 0; count < 10; count++) await provider.send("eth_sendTransaction", [{ from: ALICE, to: BOB }]);
    const nonceAt = (block: number) => provider.send("eth_getTransactionCount", [ALICE, `0x${block.toString(16)}`]);
    assert.equal(Number(await nonceAt(oldestState)), oldestState);
    await assert.rejects(nonceAt(oldestState - 1), /pruned/);
    assert.equal(provider.getOptions().chain.pruneHistory, 10 - oldestState);
  });
}

test("every option that --help lists with a dot reaches the chain", async () => {
  const help = execFileSync(process.execPath, [CLI, "--help"], { encoding: "utf8" });
  const names = [...help.matchAll(/^ {2}(?:-\w,| {3}) --(\w+)\.(\w+)/gm)].filter(
    ([, , key]) => !["port", "host", "quiet"].includes(key),
  );
  assert.ok(names.length > 60);
  for (const [, group, key] of names) {
    // No option takes such a value, and one that is ignored would not be looked at.
    const { message } = await failure(() => devnode.provider({ quiet: true, [group]: { [key]: {} } }));
    assert.match(message, new RegExp(`${group}\\.${key}`));
  }
});

test("the options given are left as they are", (t) => {
  const options = { gasLimit: 7e6, chain: {}, wallet: { accounts: KEYLESS } };
  const before = structuredClone(options);
  starter(t)(options);
  assert.deepEqual(options, before);
});

const REFUSED: [any, RegExp][] = [
  [{ database: { db: { open() {} } } }, /database\.db is not supported.*dbPath/],
  [{ db: { open() {} } }, /database\.db is not supported/],
  [{ fork: { network: "mainnet" } }, /fork\.network is not supported/],
  [{ fork: { provider: {} } }, /fork\.provider must have/],
  [{ flavor: "filecoin" }, /"filecoin" is not supported/],
  [{ logger: {} }, /logging\.logger must have a log method/],
  [{ accounts: 3 }, /wallet\.totalAccounts/],
  [{ account_keys_path: 1 }, /must be a path/],
  [{ gasLimit: -1 }, /"-1" for miner\.blockGasLimit/],
  [{ time: new Date(NaN) }, /chain\.time/],
  [{ hardfork: "nonesuch" }, /chain\.hardfork/],
];

for (const [options, message] of REFUSED) {
  test(`refuses ${inspect(options)}`, () => assert.throws(() => devnode.provider(options), message));
}
