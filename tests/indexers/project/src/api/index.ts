import { db } from "ponder:api";
import { entry } from "ponder:schema";
import { Hono } from "hono";

// An event's id sorts by its place in the chain.
export default new Hono().get("/entries", async (context) => context.json(await db.select().from(entry).orderBy(entry.id)));
