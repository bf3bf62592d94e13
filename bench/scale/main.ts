// Whether devnode's costs stay flat from the usual size to many times it.
import { choose, refuse } from "../options.ts";
import { printSetting } from "../report/setting.ts";
import { conclude, reportWrong } from "../report/verdict.ts";
import { blocks } from "./blocks.ts";
import { crowd } from "./crowd.ts";
import { database } from "./database.ts";
import { empty } from "./empty.ts";
import { prune, snapshots } from "./level.ts";
import { pool } from "./pool.ts";
import { slots } from "./slots.ts";
import { terms } from "./terms.ts";

const PARTS = { blocks, empty, database, prune, slots, pool, snapshots, crowd };
const parts = choose(terms.only, PARTS);
if (parts.includes("blocks") && terms.blocks < 2 * terms.steps) refuse(`--blocks must be at least twice --steps, which is ${terms.steps}`);

await printSetting(parts.includes("crowd") ? ["devnode", "anvil"] : ["devnode"]);
for (const part of parts) await PARTS[part]().catch((error) => reportWrong(part, error));
conclude(terms.hold);
