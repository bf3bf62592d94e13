// Probes of what a network does with no option set: its errors, its output, its events and its resets.
import { once } from "node:events";
import { SECOND_ACCOUNT, STRANGER, hex, outcome, type Chain, type Json, type Probe, type Shop } from "./chain.ts";

const GAS = hex(1e6);

/** All that a test can see of an error, down to the Solidity frames at the top of its stack. */
async function failure(promise: Promise<unknown>) {
  const error = await promise.then(() => Promise.reject(new Error("the request succeeded")), (thrown) => thrown);
  const { name, message, code, data, transactionHash } = error;
  // For a creation that no build knows, devnode gives the address, and Hardhat "unknown".
  const [stack, solidityStack] = [error.stack, error.solidityStack].map((text) => text?.replace(/(<UnrecognizedContract>).*/g, "$1"));
  const frames = stack.split("\n").filter((line: string) => /\.sol:\d+\)$|<Unrecognized/.test(line));
  const hash = transactionHash ?? data?.transactionHash;
  return { name, message, code, data: data?.data ?? data, hasHash: /^0x\w{64}$/.test(hash), frames, solidityStack };
}

const FAILURES: Record<string, (shop: Shop, chain: Chain) => object> = {
  "a custom error in another contract": (shop) => shop("buy", 500),
  "a reason in a modifier": (shop) => ({ ...shop("handOver", STRANGER), from: SECOND_ACCOUNT }),
  "a panic in an internal function": (shop) => shop("share", 0),
  "a revert with no data": (shop) => shop("refuse"),
  "an invalid opcode": (shop) => shop("trap"),
  "running out of gas": (shop) => ({ ...shop("spin"), gas: hex(5e4) }),
  "a reason in a constructor": (_, chain) => ({ data: chain.creation(2n ** 64n) }),
  "code of no build": () => ({ data: "0x60006000fd" }),
  "a contract that is too large": () => ({ data: "0x6175306000f3" }),
  "an unknown selector": (shop) => ({ ...shop("refuse"), data: "0x12345678" }),
  "ether for a contract that takes none": (shop) => ({ ...shop("refuse"), data: "0x", value: "0x1" }),
  "ether for a function that takes none": (shop) => ({ ...shop("handOver", STRANGER), value: "0x1" }),
  "calldata that is too short": (shop) => ({ ...shop("buy", 1), data: shop("buy", 1).data.slice(0, 20) }),
  "a call to an account with no code": (shop) => shop("ring", STRANGER),
  "a call that returns too little": (shop) => shop("read", STRANGER),
};

const failures = Object.entries(FAILURES).flatMap(([what, request]) =>
  ["eth_call", "eth_estimateGas", "eth_sendTransaction"].map((method): Probe => ({
    name: `${method} fails on ${what}`,
    probe: async (chain) => failure(chain.rpc(method, { gas: GAS, ...request(await chain.shop(), chain) })),
  })),
);

const prints = [false, true].flatMap((fails) =>
  ["eth_call", "eth_estimateGas", "eth_sendTransaction"].map((method): Probe => ({
    name: `console.log in ${method} that ${fails ? "fails" : "succeeds"}`,
    probe: async (chain) => {
      const request = (await chain.shop())("announce", "tea", fails);
      return chain.printed(() => outcome(chain.rpc(method, request)));
    },
  })),
);

const REFUSALS: Record<string, (chain: Chain) => Promise<unknown>> = {
  "an unknown method": (chain) => chain.rpc("eth_nothing"),
  "an unknown sender": (chain) => chain.send({ from: STRANGER, gas: GAS }),
  "a nonce that is too high": (chain) => chain.send({ nonce: "0x5", gas: GAS }),
  "too little ether": (chain) => chain.send({ value: hex(10n ** 30n), gas: GAS, gasPrice: hex(2e9) }),
  "gas above the cap": (chain) => chain.send({ gas: hex(2e7) }),
};

const refusals = Object.entries(REFUSALS).map(([what, request]): Probe => ({
  name: `a request is refused for ${what}`,
  probe: (chain) => request(chain).catch(({ name, code, message }) => ({ name, code, message })),
}));

export const behaviours = (upstream: string): Probe[] => [
  ...failures,
  ...prints,
  ...refusals,
  {
    name: "console.log prints when a pooled transaction is mined",
    probe: async (chain) => {
      const request = (await chain.shop())("announce", "tea", false);
      await chain.rpc("evm_setAutomine", false);
      return [await chain.printed(() => chain.send({ ...request, gas: GAS })), await chain.printed(() => chain.rpc("evm_mine"))];
    },
  },
  {
    name: "console.log prints once while the log is on",
    probe: async (chain) => {
      const request = { ...(await chain.shop())("announce", "tea", false), gas: GAS };
      await chain.rpc("hardhat_setLoggingEnabled", true);
      return (await chain.printed(() => chain.send(request))).filter((line) => line.includes("tea costs 7")).length;
    },
  },
  {
    name: "an estimate leaves gas for a call whose failure is caught",
    only: 3,
    probe: async (chain) => {
      const shop = await chain.shop();
      await chain.send(shop("tryCount", 500));
      const stock = `0x${(await chain.rpc("eth_call", shop("stock"))).slice(-40)}`;
      return chain.rpc("eth_getStorageAt", stock, "0x0", "latest");
    },
  },
  {
    name: "a send whose inner call never has enough gas gets the block's gas",
    only: 3,
    probe: async (chain) => {
      const request = (await chain.shop())("tryCount", 1e9);
      await chain.rpc("evm_setBlockGasLimit", hex(2e5));
      await chain.rpc("evm_mine");
      return (await chain.rpc("eth_getTransactionByHash", await chain.send(request))).gas;
    },
  },
  {
    name: "a transfer has the same fees and hash",
    probe: async (chain) => {
      const { hash, maxFeePerGas, maxPriorityFeePerGas, type } = await chain.rpc("eth_getTransactionByHash", await chain.send({ gas: GAS }));
      return { hash, maxFeePerGas, maxPriorityFeePerGas, type };
    },
  },
  {
    name: "there is no CREATE2 deployer",
    probe: (chain) => chain.rpc("eth_getCode", "0x4e59b44847b379578588920ca78fbf26c0b4956c", "latest"),
  },
  {
    name: "the client's version starts with Hardhat's",
    probe: async (chain) => (await chain.rpc("web3_clientVersion")).split("/").slice(0, 2),
  },
  {
    name: "a subscription emits message and notification",
    probe: async (chain) => {
      const id = await chain.rpc("eth_subscribe", "newHeads");
      const events = Promise.all([once(chain.provider, "message"), once(chain.provider, "notification")]);
      await chain.rpc("evm_mine");
      const [[{ type, data }], [{ subscription, result }]] = await events;
      return [type, data.subscription === id, data.result.number, subscription === id, result.number];
    },
  },
  {
    name: "a revert emits its event",
    probe: async (chain) => {
      let events = 0;
      chain.provider.on("hardhatNetworkRevertSnapshot", () => events++);
      return [await chain.rpc("evm_revert", await chain.rpc("evm_snapshot")), events];
    },
  },
  {
    name: "send and sendAsync answer",
    probe: async (chain) => {
      const ask = (method: string): Promise<Json> =>
        new Promise((resolve) => chain.provider.sendAsync({ jsonrpc: "2.0", id: 7, method, params: [] }, (_, response) => resolve(response)));
      return [await chain.provider.send("eth_chainId"), await ask("eth_chainId")];
    },
  },
  {
    name: "struct logs have the same form",
    probe: async (chain) => {
      const hash = await chain.rpc("eth_sendTransaction", { data: "0x602a60005560016000526001601ff3", gas: GAS });
      const bare = { disableMemory: true, disableStack: true, disableStorage: true };
      const traces = [await chain.rpc("debug_traceTransaction", hash), await chain.rpc("debug_traceCall", { data: "0x6001600055", gas: GAS }, "latest", bare)];
      // As geth does, devnode leaves out a refund of 0.
      return traces.map((trace) => ({ ...trace, structLogs: trace.structLogs.map((step: object) => ({ refund: 0, ...step })) }));
    },
  },
  {
    name: "the methods that Hardhat 2 answers by itself",
    only: 2,
    probe: (chain) => Promise.all(["hardhat_getStackTraceFailuresCount", "net_listening", "net_peerCount"].map((method) => chain.rpc(method))),
  },
  {
    name: "a reset keeps the config, and emits its event",
    only: 2,
    config: { hardfork: "berlin", minGasPrice: 5e9, initialDate: "2031-06-15T12:00:00Z", mining: { auto: true } },
    probe: async (chain) => {
      let events = 0;
      chain.provider.on("hardhatNetworkReset", () => events++);
      await chain.send({});
      await chain.rpc("evm_setAutomine", false);
      const printed = await chain.printed(() => chain.rpc("hardhat_reset").then(() => chain.rpc("evm_mine")));
      const isRefused = (await outcome(chain.send({ gasPrice: hex(2e9) }))) !== "ok";
      return [events, printed, (await chain.block("0x0")).timestamp, await chain.rpc("eth_blockNumber"), isRefused];
    },
  },
  {
    name: "a reset starts and ends a fork",
    only: 2,
    probe: async (chain) => {
      const state = async () => [await chain.rpc("eth_chainId"), await chain.rpc("eth_blockNumber"), await chain.rpc("eth_getBalance", STRANGER)];
      await chain.rpc("hardhat_reset", { forking: { jsonRpcUrl: upstream, blockNumber: 1 } });
      const forked = await state();
      await chain.rpc("hardhat_reset");
      return [forked, await state()];
    },
  },
];
