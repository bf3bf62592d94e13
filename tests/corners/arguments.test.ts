import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { it } from "node:test";
import { Interface } from "ethers";
import { BINARY, startDevnode } from "../harness/node.ts";

/** All that a node with these flags prints from its start to its end. */
async function outputOf(...flags: string[]): Promise<string> {
  const node = await startDevnode(...flags);
  await node.stop();
  return node.output();
}

it("says under --compat anvil that -s is not Anvil's --state-interval", async () => {
  assert.match(await outputOf("--compat", "anvil", "-s", "5"), /^note: -s is Ganache's --wallet\.seed .* --state-interval$/m);
});

it("has no notice for a seed whose flag is not ambiguous", async () => {
  assert.doesNotMatch(await outputOf("--compat", "anvil", "--wallet.seed", "5"), /note:/);
  assert.doesNotMatch(await outputOf("--compat", "ganache", "-s", "5"), /note:/);
});

for (const argument of ["-V", "--version", "--chainId"]) {
  it(`encodes the argument ${argument}, which looks like a flag`, () => {
    const printed = execFileSync(BINARY, ["encode", "f(string)", argument], { encoding: "utf8" });
    assert.equal(printed, `${new Interface(["function f(string)"]).encodeFunctionData("f", [argument])}\n`);
  });
}
