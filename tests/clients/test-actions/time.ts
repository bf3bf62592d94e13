import assert from "node:assert/strict";
import type { Client } from "../viem-client.ts";
import { mineOne, type Check } from "./check.ts";

const YEAR_2100 = 4_102_444_800n;
const DAY = 86_400n;

const nextTimestamp = async (client: Client) => (await mineOne(client)).timestamp;

/** The clock runs on while a test does, so only the day is certain. */
function assertInDayFrom(timestamp: bigint, start: bigint) {
  assert.ok(start <= timestamp && timestamp < start + DAY, `${timestamp} is not within a day from ${start}`);
}

export const TIME_CHECKS: Check[] = [
  {
    actions: ["increaseTime"],
    effect: "moves the clock on by seconds",
    async run(client) {
      const { timestamp } = await client.getBlock();
      await client.increaseTime({ seconds: Number(30n * DAY) });
      assertInDayFrom(await nextTimestamp(client), timestamp + 30n * DAY);
    },
  },
  {
    actions: ["setTime"],
    effect: "sets the clock, in seconds",
    async run(client) {
      await client.setTime({ timestamp: YEAR_2100 });
      assertInDayFrom(await nextTimestamp(client), YEAR_2100);
    },
  },
  {
    actions: ["setNextBlockTimestamp"],
    effect: "dates the next block exactly, and the clock goes on from there",
    async run(client) {
      await client.setNextBlockTimestamp({ timestamp: YEAR_2100 });
      assert.equal(await nextTimestamp(client), YEAR_2100);
      assertInDayFrom(await nextTimestamp(client), YEAR_2100);
    },
  },
  {
    actions: ["setBlockTimestampInterval", "removeBlockTimestampInterval"],
    effect: "space blocks evenly, and then stop doing so",
    async run(client) {
      const start = await nextTimestamp(client);
      await client.setBlockTimestampInterval({ interval: Number(DAY) });
      assert.deepEqual([await nextTimestamp(client), await nextTimestamp(client)], [start + DAY, start + 2n * DAY]);
      await client.removeBlockTimestampInterval();
      assertInDayFrom(await nextTimestamp(client), start + 2n * DAY);
    },
  },
];
