import assert from "node:assert/strict";
import { test } from "node:test";
import { parsePage } from "./page.ts";
import { abridge, linesPattern } from "./shown.ts";

const FITS: [string, unknown, unknown][] = [
  ["a shortened hash", "0x12ab34", "0x12…"],
  ["members that are left out", { a: 1, b: 2, c: 3 }, { a: 1, "…": "…" }],
  ["items that are left out", [{ a: 1 }, 2, 3], [{ a: 1 }, "…"]],
];

const MISFITS: [string, unknown, unknown][] = [
  ["a hash that starts otherwise", "0x13ab34", "0x12…"],
  ["a mark for no digit", "0x12", "0x12…"],
  ["a mark for several words", "reverted: too large", "reverted: …"],
  ["a mark for a value that is no string", { a: null }, { a: "…" }],
  ["a dot for another character", "CounterXadd", "Counter.add"],
  ["a member that is left out unmarked", { a: 1, b: 2 }, { a: 1 }],
  ["a wrong member beside a mark", { a: 2, b: 2 }, { a: 1, "…": "…" }],
  ["an absent member beside a mark", { b: 2 }, { a: 1, "…": "…" }],
  ["a mark for no member", { a: 1 }, { a: 1, "…": "…" }],
  ["an item that is left out unmarked", [1, 2], [1]],
  ["a mark for no item", [1], [1, "…"]],
];

for (const [what, actual, shown] of FITS) test(`accepts ${what}`, () => assert.deepEqual(abridge(actual, shown), shown));
for (const [what, actual, shown] of MISFITS) test(`refuses ${what}`, () => assert.notDeepEqual(abridge(actual, shown), shown));

test("finds lines of the log only whole and together", () => {
  const pattern = linesPattern("Block 1 0x…\n  ok");
  assert.match("banner\nBlock 1 0xab\n  ok\n", pattern);
  assert.doesNotMatch("Block 1 0xab\n  ok then\n", pattern);
  assert.doesNotMatch("Block 1 0xab\nother\n  ok\n", pattern);
});

test("refuses a page with a block that would go unchecked", () => {
  const page = "```sh\ndevnode\n```\n```sh\necho 1\n```\n```text\n1\n```\n";
  assert.equal(parsePage(page).examples.length, 1);
  assert.throws(() => parsePage(page + "```text\n2\n```\n"), /line 10: no command/);
  assert.throws(() => parsePage(page + "```bash\necho 2\n```\n"), /line 10: no command/);
  assert.throws(() => parsePage(page + "  ```sh\n  echo 2\n  ```\n"), /indented/);
});
