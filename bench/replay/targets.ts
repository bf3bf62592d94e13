// The ways to run a recording's chain.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { newFolder } from "../nodes/lifetime.ts";
import { hardhatConfig, start, type Node } from "../nodes/start.ts";
import { connectWebSocket } from "../rpc/websocket.ts";
import type { Chain, Request } from "./recording.ts";

interface Provider {
  request(request: Request): Promise<unknown>;
}

interface Target {
  provider: Provider;
  /** The process that holds the chain. */
  pid: number;
}

function devnodeOptions({ hardfork, time, gasLimit, hasUnlimitedCode, accounts, balance }: Chain) {
  return {
    chain: { hardfork, time, allowUnlimitedContractSize: hasUnlimitedCode, allowUnlimitedInitCodeSize: hasUnlimitedCode },
    miner: { blockGasLimit: gasLimit, callGasLimit: gasLimit },
    wallet: { totalAccounts: accounts, defaultBalance: Number(balance / 10n ** 18n) },
  };
}

function devnodeFlags(chain: Chain): string[] {
  const groups = Object.entries<object>(devnodeOptions(chain));
  return groups.flatMap(([group, options]) => Object.entries(options).map(([name, value]) => `--${group}.${name}=${value}`));
}

function hardhatNetwork({ hardfork, time, gasLimit, hasUnlimitedCode, failsCalls, accounts, balance }: Chain) {
  return {
    hardfork,
    initialDate: time,
    blockGasLimit: gasLimit,
    allowUnlimitedContractSize: hasUnlimitedCode,
    throwOnCallFailures: failsCalls,
    accounts: { count: accounts, accountsBalance: String(balance) },
  };
}

const startDevnode = (chain: Chain) => start("devnode", { devnode: ["--compat", "hardhat", ...devnodeFlags(chain)] });
const overHttp = ({ client, pid }: Node): Target => ({ pid, provider: { request: ({ method, params = [] }) => client.rpc(method, ...params) } });

export const TARGETS = {
  devnode: {
    title: "devnode over HTTP",
    open: async (chain: Chain) => overHttp(await startDevnode(chain)),
  },
  "devnode-websocket": {
    title: "devnode over WebSocket",
    async open(chain: Chain): Promise<Target> {
      const { port, pid } = await startDevnode(chain);
      const request = await connectWebSocket(port);
      return { pid, provider: { request: ({ method, params = [] }) => request(method, params) } };
    },
  },
  "devnode-in-process": {
    title: "devnode in process",
    open(chain: Chain): Target {
      const load = createRequire(new URL("../../packages/devnode/", import.meta.url));
      const devnode = load("devnode") as { provider(options: object): Provider };
      return { pid: process.pid, provider: devnode.provider({ compat: "hardhat", ...devnodeOptions(chain), logging: { quiet: true } }) };
    },
  },
  hardhat: {
    title: "Hardhat over HTTP",
    open: async (chain: Chain) => overHttp(await start("hardhat", { hardhat: hardhatNetwork(chain) })),
  },
  "hardhat-in-process": {
    title: "Hardhat in process",
    async open(chain: Chain): Promise<Target> {
      // Loaded only here, so that it is not in the other targets' memory.
      const { createHardhatRuntimeEnvironment } = await import("hardhat/hre");
      const project = fileURLToPath(new URL("..", import.meta.url));
      const hardhat = await createHardhatRuntimeEnvironment(hardhatConfig(newFolder(), hardhatNetwork(chain)), {}, project);
      return { pid: process.pid, provider: (await hardhat.network.create()).provider };
    },
  },
};

export type TargetName = keyof typeof TARGETS;
