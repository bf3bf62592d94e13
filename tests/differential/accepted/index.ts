// An entry is a bug or an arbitrary quirk of the peer, and docs/deviations.md lists it. A fault of devnode's is never an entry.
import { ANVIL } from "./anvil.ts";
import { GANACHE } from "./ganache.ts";
import { HARDHAT } from "./hardhat.ts";

export const ACCEPTED = { anvil: ANVIL, ganache: GANACHE, hardhat: HARDHAT };
