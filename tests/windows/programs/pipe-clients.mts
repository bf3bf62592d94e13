// Talks to a new chain over the named pipe that the argument gives, and prints what it saw.
import { once } from "node:events";
import { connect } from "node:net";
import { createInterface } from "node:readline";

const IDENTITY_PRECOMPILE = `0x${"4".padStart(40, "0")}`;

async function newClient() {
  const socket = connect(process.argv[2]);
  await once(socket, "connect");
  const lines = createInterface(socket)[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);
  async function rpc(method: string, ...params: unknown[]): Promise<string> {
    socket.write(JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }));
    const { result, error } = await next();
    if (error) throw new Error(error.message);
    return result;
  }
  return { rpc, next, close: () => socket.destroy() };
}

const [miner, ...subscribers] = await Promise.all(Array.from({ length: 4 }, newClient));
for (const subscriber of subscribers) await subscriber.rpc("eth_subscribe", "newHeads");
await miner.rpc("evm_mine");
const heads = await Promise.all(subscribers.map(async ({ next }) => (await next()).params.result.number));
// The request and the reply are each longer than a pipe's buffer.
const echo = await miner.rpc("eth_call", { to: IDENTITY_PRECOMPILE, data: `0x${"ab".repeat(300_000)}` });
for (const client of [miner, ...subscribers]) client.close();

const latecomer = await newClient();
console.log(JSON.stringify({ heads, echoed: echo.split("ab").length - 1, later: await latecomer.rpc("eth_blockNumber") }));
latecomer.close();
