// Ganache runs in this process, because loading it takes far longer than a sequence does.
import { createRequire } from "node:module";
import { MNEMONIC } from "../../harness/node.ts";
import { freePort } from "../../harness/ports.ts";
import { STRANGER } from "../actors.ts";
import { GENESIS_DATE, type ChooseSetup } from "./peer.ts";

interface Ganache {
  server(options: object): { listen(port: number, host: string): Promise<void>; close(): Promise<void> };
}

const OPTIONS: Record<string, unknown[]> = {
  "chain.hardfork": ["london", "merge"],
  "chain.chainId": [99],
  "chain.vmErrorsOnRPCResponse": [true],
  "miner.blockGasLimit": [1_000_000, 100_000_000],
  "miner.callGasLimit": [2_000_000],
  "miner.defaultGasPrice": [0, 3_000_000_000],
  "miner.defaultTransactionGasLimit": [200_000, "estimate"],
  "miner.priceBump": [1, 25],
  "miner.timestampIncrement": [1000],
  "wallet.defaultBalance": [50],
  "wallet.unlockedAccounts": [[STRANGER]],
};

export const ganache: ChooseSetup = (random) => {
  const chosen = Object.entries(OPTIONS).flatMap(([name, values]) => (random.oneIn(4) ? [[name, random.pick(values)] as const] : []));
  const settings = [...chosen, ["chain.time", GENESIS_DATE], ["wallet.mnemonic", MNEMONIC]] as const;
  return {
    flags: settings.map(([name, value]) => `--${name}=${value}`),
    async startPeer() {
      const options: Record<string, Record<string, unknown>> = { logging: { quiet: true } };
      for (const [name, value] of settings) {
        const [group, key] = name.split(".");
        (options[group] ??= {})[key] = value;
      }
      const server = (createRequire(import.meta.url)("ganache") as Ganache).server(options);
      const port = await freePort();
      await server.listen(port, "127.0.0.1");
      return { port, stop: () => server.close() };
    },
  };
};
