import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { newFolder } from "../../harness/folders.ts";
import { startAnvil } from "../../harness/foundry.ts";
import { SENDERS, STRANGER } from "../actors.ts";
import { hex } from "../client.ts";
import type { Random } from "../random.ts";
import { GENESIS_TIME, type ChooseSetup } from "./peer.ts";

/** `--gas-price` is left out, because Anvil ignores it from London on. */
const OPTIONS = [
  [["--no-mining"]],
  [["--hardfork", "shanghai"], ["--hardfork", "cancun"], ["--hardfork", "prague"]],
  [["--gas-limit", "1000000"], ["--gas-limit", "100000000"], ["--disable-block-gas-limit"]],
  [["--base-fee", "0"], ["--base-fee", "5000000000"]],
  [["--order", "fifo"]],
  [["--auto-impersonate"]],
  [["--balance", "50"], ["--accounts", "3"]],
  [["--chain-id", "99"]],
];

/** A genesis file may give an account a key, which lets the node sign for it. */
const KEYED = { address: "0x19e7e376e7c213b7e7e7e46cc70a5dd086daff2a", key: `0x${"11".repeat(32)}` };

/** Writes a genesis file. Its name lists its contents, so that a failure's flags show them. */
function writeGenesis(random: Random): string {
  const forks = random.pick([{}, { londonBlock: 0, shanghaiTime: 0 }, { londonBlock: 0, shanghaiTime: 0, cancunTime: 0 }]);
  const funded = random.pick([STRANGER, SENDERS[0]]);
  const fee = random.pick([{}, { baseFeePerGas: hex(2e9) }]);
  const alloc = { [funded]: { balance: hex(10n ** 20n) }, [KEYED.address]: { balance: "0x1", secretKey: KEYED.key } };
  const chainId = random.pick([777, 31337, 31337]);
  // Anvil ignores the gas limit of the file, so the file states the default.
  const genesis = { config: { chainId, ...forks }, timestamp: hex(GENESIS_TIME), gasLimit: hex(30e6), difficulty: "0x0", alloc, ...fee };
  const file = join(newFolder(), `${[...Object.keys({ ...forks, ...fee }), funded.slice(0, 6), `chain${chainId}`].join("-")}.json`);
  writeFileSync(file, JSON.stringify(genesis));
  return file;
}

export const anvil: ChooseSetup = (random) => {
  const flags = OPTIONS.flatMap((choices) => (random.oneIn(4) ? random.pick(choices) : []));
  flags.push(...(random.oneIn(4) ? ["--init", writeGenesis(random)] : ["--timestamp", String(GENESIS_TIME)]));
  return { flags, startPeer: () => startAnvil(import.meta.url, ...flags, "--cache-path", newFolder()) };
};
