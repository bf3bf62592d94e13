// Hardhat runs in this process, behind the server that `hardhat node` uses.
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { freePort } from "../../harness/ports.ts";
import { GENESIS_DATE, type ChooseSetup } from "./peer.ts";

/** Each choice is a part of Hardhat's network config, followed by the flags that mean the same to devnode. */
const OPTIONS: [object, ...string[]][][] = [
  [[{ mining: { auto: false } }, "--no-mining"], [{ mining: { auto: false, mempool: { order: "fifo" } } }, "--no-mining", "--miner.order=fifo"]],
  [[{ hardfork: "shanghai" }, "--chain.hardfork=shanghai"], [{ hardfork: "prague" }, "--chain.hardfork=prague"]],
  [[{ blockGasLimit: 1_000_000 }, "--miner.blockGasLimit=1000000"], [{ blockGasLimit: 100_000_000 }, "--miner.blockGasLimit=100000000"]],
  [[{ initialBaseFeePerGas: 0 }, "--miner.baseFee=0"], [{ initialBaseFeePerGas: 5_000_000_000 }, "--miner.baseFee=5000000000"]],
  [[{ allowBlocksWithSameTimestamp: true }, "--miner.allowSameTimestamp"]],
  [[{ throwOnTransactionFailures: false }, "--no-chain.vmErrorsOnRPCResponse"]],
  [[{ chainId: 99 }, "--chain.chainId=99"]],
];

export const hardhat: ChooseSetup = (random) => {
  const chosen = OPTIONS.flatMap((choices) => (random.oneIn(4) ? [random.pick(choices)] : []));
  const network = Object.assign({ type: "edr-simulated", initialDate: GENESIS_DATE }, ...chosen.map(([config]) => config));
  return {
    flags: [...chosen.flatMap(([, ...flags]) => flags), `--chain.time=${GENESIS_DATE}`],
    async startPeer() {
      const { createHardhatRuntimeEnvironment } = await import(pathToFileURL(createRequire(import.meta.url).resolve("hardhat/hre")).href);
      const runtime = await createHardhatRuntimeEnvironment({ networks: { peer: network } }, {}, fileURLToPath(new URL("..", import.meta.url)));
      const port = await freePort();
      const server = await runtime.network.createServer("peer", "127.0.0.1", port);
      await server.listen();
      return { port, stop: () => server.close() };
    },
  };
};
