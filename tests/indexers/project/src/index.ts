import { ponder, type Context } from "ponder:registry";
import { entry } from "ponder:schema";
import { counterAbi } from "../abis.ts";

async function note({ db, chain }: Pick<Context, "db" | "chain">, id: string, kind: string, text: string): Promise<void> {
  await db.insert(entry).values({ id, chainId: chain.id, kind, text });
}

ponder.on("Counter:Added", async ({ event, context }) => {
  // Ponder makes this call at the event's block.
  const count = await context.client.readContract({ abi: counterAbi, address: event.log.address, functionName: "count" });
  await note(context, event.id, "logs", `${event.transactionReceipt.status}: +${event.args.amount} = ${count}`);
});

ponder.on("Counter.add()", ({ event, context }) => note(context, event.id, "calls", `add(${event.args[0]}) = ${event.result}`));

ponder.on("Payee:transfer:to", ({ event, context }) => note(context, event.id, "payments", `${event.transfer.value} wei`));

ponder.on("Every:block", ({ event, context }) => note(context, event.id, "blocks", event.block.hash));
