import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { test } from "node:test";
import { Counter } from "../harness/contracts.ts";
import { FOLDER, inEachDialect, SENDER, WITH_KEY } from "./tools.ts";

const randomHex = (bytes: number) => `0x${randomBytes(bytes).toString("hex")}`;

inEachDialect((foundry) => {
  const script = (...args: string[]) => foundry.forge("script", "script/Deploy.s.sol", ...args);

  for (const [way, flags] of Object.entries({
    "with a key": WITH_KEY,
    "as legacy transactions, one at a time": [...WITH_KEY, "--legacy", "--slow"],
    "from an unlocked account": ["--unlocked", "--sender", SENDER],
  })) {
    test(`forge script broadcasts ${way}`, async () => {
      const payee = randomHex(20);
      await script("--broadcast", ...flags, "--sig", "run(bytes32,address)", randomHex(32), payee);

      const record = path.join(FOLDER, "broadcast/Deploy.s.sol", await foundry.cast("chain-id"), "run-latest.json");
      const { transactions, receipts } = JSON.parse(await readFile(record, "utf8"));
      assert.deepEqual(receipts.map(({ status }: any) => status), Array(5).fill("0x1"));
      // These addresses are forge's own predictions.
      const [plain, salted] = transactions.map(({ contractAddress }: any) => contractAddress);
      assert.equal(await foundry.count(plain), `${1 + 2}`);
      assert.equal(await foundry.count(salted), `${10 + 3}`);
      assert.equal(await foundry.cast("balance", payee), "5");
    });
  }

  test("forge script reads the node's state, and changes it only with --broadcast", async () => {
    const counter = await foundry.deploy(Counter, "constructor(uint256)", "21");
    const double = [...WITH_KEY, "--sig", "addTo(address)", counter];
    await script(...double);
    assert.equal(await foundry.count(counter), "21");
    await script("--broadcast", ...double);
    assert.equal(await foundry.count(counter), "42");
  });

  test("forge create deploys with constructor arguments", async () => {
    const created = await foundry.forge("create", "Counter", "--broadcast", "--json", ...WITH_KEY, "--constructor-args", "6");
    assert.equal(await foundry.count(JSON.parse(created).deployedTo), "6");
  });
});
