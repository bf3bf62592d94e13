import { startDevnode } from "../harness/node.ts";
import { Client, type Request } from "./client.ts";
import { ACCOUNTS } from "./moves/accounts.ts";
import { HISTORY } from "./moves/history.ts";
import { MINING } from "./moves/mining.ts";
import { READS } from "./moves/reads.ts";
import { SENDS } from "./moves/sends.ts";
import { TIME } from "./moves/time.ts";
import { Pair } from "./pair.ts";
import { anvil } from "./peers/anvil.ts";
import { ganache } from "./peers/ganache.ts";
import { hardhat } from "./peers/hardhat.ts";
import type { Dialect } from "./peers/peer.ts";
import { Random } from "./random.ts";
import { readState } from "./state.ts";

const PEERS = { anvil, ganache, hardhat };
const MOVES = [...SENDS, ...MINING, ...TIME, ...HISTORY, ...ACCOUNTS, ...READS];

/** Plays the numbered steps of a seed. Each step draws its own choices, so leaving one out does not change the others. */
export async function play(dialect: Dialect, seed: string, steps: number[]): Promise<void> {
  const { flags, startPeer } = PEERS[dialect](new Random(`${dialect}/${seed}`));
  const history: Request[] = [];
  const cleanups: (() => unknown)[] = [];
  try {
    const clients = [];
    for (const [name, start] of Object.entries({ devnode: () => startDevnode("--compat", dialect, ...flags), [dialect]: startPeer })) {
      const server = await start();
      cleanups.unshift(() => server.stop());
      const client = await Client.connect(server, name);
      cleanups.unshift(() => client.close());
      clients.push(client);
    }
    const pair = new Pair([clients[0], clients[1]], { dialect, flags, history, state: await readState(clients[0], dialect) });
    await pair.compareStates();
    for (const step of steps) {
      const random = new Random(`${dialect}/${seed}/${step}`);
      for (const request of random.pick(MOVES)(random, pair.situation)) await pair.send(request);
    }
    await pair.compareNewHeads();
  } catch (error) {
    const requests = history.map((request) => `  ${JSON.stringify(request)}`);
    throw new Error([`SEED=${seed} --compat ${dialect} ${flags.join(" ")}`, ...requests, (error as Error).message].join("\n"), { cause: error });
  } finally {
    for (const cleanup of cleanups) await cleanup();
  }
}
