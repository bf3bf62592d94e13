// Log queries, and filters that are polled.
import { pad, toEventSelector } from "viem";
import { Token } from "../../harness/contracts.ts";
import type { Script } from "../player.ts";
import { ALICE, BOB, calldata, CAROL, deploy, initCode, sentBy } from "./cast.ts";

const TRANSFER = toEventSelector("Transfer(address,address,uint256)");
const APPROVAL = toEventSelector("Approval(address,address,uint256)");

export const filters: Script = async (player) => {
  const address = await deploy(player, "deploy a token", initCode(Token, 1000n));
  const ids = {
    block: await player.ask("new block filter", "eth_newBlockFilter"),
    transaction: await player.ask("new transaction filter", "eth_newPendingTransactionFilter"),
    log: await player.ask("new log filter", "eth_newFilter", { address, topics: [TRANSFER], fromBlock: "0x0" }),
  };
  const send = (name: string, to: string) =>
    player.transact(`${name} tokens`, { ...sentBy(ALICE), to: address, data: calldata(Token, name, to, 7n) });
  const { blockHash } = await send("transfer", BOB);
  await send("approve", CAROL);

  for (const [kind, id] of Object.entries(ids)) {
    await player.ask(`changes of the ${kind} filter`, "eth_getFilterChanges", id);
    await player.ask(`no more changes of the ${kind} filter`, "eth_getFilterChanges", id);
  }
  await player.ask("all logs of a filter", "eth_getFilterLogs", ids.log);
  await player.ask("logs of a block filter", "eth_getFilterLogs", ids.block);
  await player.ask("uninstall a filter", "eth_uninstallFilter", ids.log);
  await player.ask("uninstall it again", "eth_uninstallFilter", ids.log);
  await player.ask("changes of an uninstalled filter", "eth_getFilterChanges", ids.log);

  const queries = {
    "of the latest block": {},
    "by block hash": { blockHash },
    "by a list of addresses": { fromBlock: "earliest", address: [address, BOB] },
    "by either of two topics": { fromBlock: "0x0", topics: [[TRANSFER, APPROVAL], pad(ALICE)] },
    "with wildcards": { fromBlock: "0x0", topics: [null, null, pad(CAROL)] },
    "that match nothing": { fromBlock: "0x0", address: BOB },
  };
  for (const [name, query] of Object.entries(queries)) await player.ask(`logs ${name}`, "eth_getLogs", query);
};
