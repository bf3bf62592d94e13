// What a cold fork costs through a distant provider, beside Anvil.
import assert from "node:assert/strict";
import type { Hex } from "../../tests/harness/contracts.ts";
import { withNode } from "../nodes/start.ts";
import { choose, readOptions } from "../options.ts";
import { printSetting } from "../report/setting.ts";
import { conclude, reportWrong } from "../report/verdict.ts";
import { height } from "../rpc/transactions.ts";
import { compare, printColumns } from "./compare.ts";
import { deployMarket } from "./market.ts";
import { Provider } from "./provider.ts";
import { swaps } from "./swaps.ts";
import { traces } from "./traces.ts";

const options = readOptions("fork", {
  only: ["start,swaps,traces", "The parts"],
  latency: [50, "The milliseconds that the provider adds to each message"],
  rounds: [3, "The new forks of which each figure is the median"],
  traders: [60, "The swaps in the traced block"],
  hold: [false, "Exit with 1 if a goal is missed"],
});
const parts = choose(options.only, { start: true, swaps: true, traces: true });

// Upstream is a devnode, because Anvil takes seconds to trace a busy block and no overrides for an access list.
// It has keys of its own, so a fork's dev accounts own nothing there.
const accounts = ["--wallet.seed", "upstream", "--balance", "10000", "--accounts", String(options.traders + 1)];
const chain = ["--order", "fifo", "--gas-limit", String(30_000_000 + 400_000 * options.traders)];

await printSetting(["devnode", "anvil"]);
console.log(`- Upstream: a devnode, ${options.latency} ms away. Each figure is the median of ${options.rounds}, each on a new fork without a cache`);
await withNode("devnode", { devnode: [...accounts, ...chain] }, async ({ client, port }) => {
  const [owner, ...traders] = await client.rpc<[Hex, ...Hex[]]>("eth_accounts");
  const market = await deployMarket(client, owner);
  const setting = { provider: await Provider.start(port, options.latency), rounds: options.rounds };
  const run = {
    async start() {
      const latest = await height(client);
      printColumns("The start of a fork.", "Work");
      await compare(setting, ["From spawn to first reply"], {
        offer: "everything",
        isFromSpawn: true,
        hasGoal: false,
        run: (fork) => height(fork.client),
        check: (_, number) => assert.equal(number, latest),
      });
    },
    swaps: () => swaps(setting, client, market),
    traces: () => traces(setting, client, market, traders),
  };
  for (const part of parts) await run[part]().catch((error) => reportWrong(part, error));
  setting.provider.stop();
});
conclude(options.hold);
