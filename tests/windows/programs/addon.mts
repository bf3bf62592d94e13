// Uses the package devnode in the way that the first argument names, and prints the result. It never calls process.exit.
import { once } from "node:events";
import { request } from "node:http";
import { createRequire } from "node:module";
import { json } from "node:stream/consumers";
import { Worker } from "node:worker_threads";

const devnode = createRequire(import.meta.url)("devnode");
const QUIET = { logging: { quiet: true } };

const uses: Record<string, (argument: string) => Promise<unknown>> = {
  async provider() {
    const provider = devnode.provider(QUIET);
    await provider.send("eth_subscribe", ["newHeads"]);
    const message = provider.once("message");
    const [from, to] = await provider.send("eth_accounts", []);
    const hash = await provider.send("eth_sendTransaction", [{ from, to, value: "0x1" }]);
    const { status } = await provider.send("eth_getTransactionReceipt", [hash]);
    const head = (await message).data.result.number;
    await provider.disconnect();
    return { status, head };
  },

  async database(dbPath) {
    const heights = [];
    for (let session = 0; session < 2; session++) {
      const provider = devnode.provider({ ...QUIET, database: { dbPath } });
      await provider.send("evm_mine", []);
      heights.push(await provider.send("eth_blockNumber", []));
      await provider.disconnect();
    }
    return heights;
  },

  async server() {
    const server = devnode.server(QUIET);
    await server.listen(0, "127.0.0.1");
    await server.provider.send("evm_mine", []);
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "eth_blockNumber", params: [] });
    // Under Wine 8, Node's fetch connects to no server, not even to one of Node's.
    const options = { method: "POST", headers: { "content-type": "application/json" }, agent: false };
    const [response] = await once(request(`http://127.0.0.1:${server.address().port}`, options).end(body), "response");
    const reply = await json(response);
    await server.close();
    return reply;
  },

  // Windows unloads a library when the last thread that loaded it ends, so the second worker may load it anew.
  async workers() {
    const script = `
      const provider = require("devnode").provider(${JSON.stringify(QUIET)});
      provider.send("evm_mine", []).then(() => provider.send("eth_blockNumber", []))
        .then((height) => require("node:worker_threads").parentPort.postMessage(height));`;
    const heights = [];
    for (let turn = 0; turn < 2; turn++) {
      const worker = new Worker(script, { eval: true });
      const [[height]] = await Promise.all([once(worker, "message"), once(worker, "exit")]);
      heights.push(height);
    }
    return heights;
  },
};

console.log(JSON.stringify(await uses[process.argv[2]](process.argv[3])));
