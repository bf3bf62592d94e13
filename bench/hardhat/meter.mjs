// Node loads this into each process of a Hardhat command. It times the provider, whichever network is behind it, and
// appends one line of JSON to the file in BENCH_METER when the process ends. It is JavaScript, so that the measured
// process loads no TypeScript compiler on its account.
import { appendFileSync, realpathSync } from "node:fs";
import { createRequire, findPackageJSON } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { isMainThread } from "node:worker_threads";

// Tests may replace the clocks with fake ones.
const now = process.hrtime.bigint;
const clients = new Set();
let [requests, networks] = [0, 0];

/** Adds up the time during which at least one piece of work is under way, so that overlapping requests count once. */
class Stopwatch {
  nanoseconds = 0n;
  #open = 0;
  #since = 0n;

  async time(work) {
    if (this.#open++ === 0) this.#since = now();
    try {
      return await work();
    } finally {
      if (--this.#open === 0) this.nanoseconds += now() - this.#since;
    }
  }
}

const [provider, starts] = [new Stopwatch(), new Stopwatch()];

/** Times the start of a network, and from then on the requests to the provider that `providerOf` finds in it. */
async function watch(start, providerOf) {
  const started = await provider.time(() => starts.time(start));
  const target = providerOf(started);
  const request = target.request.bind(target);
  networks++;
  clients.add(await request({ method: "web3_clientVersion" }));
  target.request = (args) => (requests++, provider.time(() => request(args)));
  return started;
}

function report() {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const reading = {
    clients: [...clients],
    requests,
    networks,
    providerSeconds: Number(provider.nanoseconds) / 1e9,
    startSeconds: Number(starts.nanoseconds) / 1e9,
    processorSeconds: (userCPUTime + systemCPUTime) / 1e6,
    peakMiB: maxRSS / 1024,
  };
  appendFileSync(process.env.BENCH_METER, `${JSON.stringify(reading)}\n`);
}

if (isMainThread) {
  process.on("exit", report);
  const require = createRequire(join(process.cwd(), "package.json"));
  const manifest = realpathSync(findPackageJSON("hardhat", join(process.cwd(), "package.json")));
  if (require(manifest).version.startsWith("2.")) {
    const construction = require("hardhat/internal/core/providers/construction");
    const { createProvider } = construction;
    construction.createProvider = (...args) => watch(() => createProvider(...args), (adapter) => adapter._provider);
  } else {
    const { builtinPlugins } = await import(pathToFileURL(join(dirname(manifest), "dist/src/internal/builtin-plugins/index.js")));
    const newConnection = (context, next) => watch(() => next(context), (connection) => connection.provider);
    const network = async () => ({ default: async () => ({ newConnection }) });
    builtinPlugins.push({ id: "bench-meter", npmPackage: null, hookHandlers: { network } });
  }
}
