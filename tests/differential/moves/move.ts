import type { Request } from "../client.ts";
import type { Dialect } from "../peers/peer.ts";
import type { Random } from "../random.ts";
import type { State } from "../state.ts";

/** What is known before a request is made. */
export interface Situation {
  dialect: Dialect;
  flags: string[];
  state: State;
  history: Request[];
}

/** Chooses the next few requests. It chooses none if the peer lacks the method. */
export type Move = (random: Random, situation: Situation) => Request[];
