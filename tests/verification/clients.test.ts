// The real clients against the node's Etherscan and Sourcify APIs.
import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { Forge, Hardhat, type Client } from "./clients.ts";
import { altered, assertDecoded, assertNoSources, assertSources, deploy, overfill, startVerifier, type InitCode } from "./vault.ts";

const CLIENTS: Record<string, Client> = { forge: new Forge(), "hardhat-verify 2": new Hardhat(2), "hardhat-verify 3": new Hardhat(3) };

for (const [name, client] of Object.entries(CLIENTS)) {
  describe(name, () => {
    let code: InitCode;
    before(async () => (code = await client.build()));

    for (const api of ["etherscan", "sourcify"] as const) {
      test(`verifies through the ${api} API, and the node then has names and lines`, async (t) => {
        const node = await startVerifier(t);
        const deployed = await deploy(node, code);
        const failed = await overfill(node, deployed.vault);
        await assertNoSources(node, failed);

        const submission = { api, apiUrl: node.http, rpcUrl: node.http, ...deployed };
        const first = await client.verify(submission);
        assert.ok(first.succeeded, first.output);
        assert.match(first.output, /successfully verified|verified successfully/i);
        await assertSources(node, failed);

        const second = await client.verify(submission);
        assert.ok(second.succeeded, second.output);
        // Linking at compile time changes the metadata. forge submits to Sourcify again until the match is exact.
        assert.match(second.output, client instanceof Forge && api === "sourcify" ? /Status: `match`/ : /already (been )?verified/);
      });

      test(`is refused by the ${api} API when the code differs`, async (t) => {
        // Hardhat compares the code before it submits, so the client reads the expected code from another node.
        const [node, other] = [await startVerifier(t), await startVerifier(t)];
        const deployed = await deploy(node, altered(code));
        assert.deepEqual(await deploy(other, code), deployed);

        const { succeeded, output } = await client.verify({ api, apiUrl: node.http, rpcUrl: other.http, ...deployed });
        assert.ok(!succeeded, output);
        assert.match(output, /does not match the code at the address/);
        await assertNoSources(node, await overfill(node, deployed.vault));
      });
    }

    if (client instanceof Forge) {
      test("verifies a flattened source", async (t) => {
        const node = await startVerifier(t);
        const deployed = await deploy(node, code);
        const submission = { api: "etherscan", apiUrl: node.http, rpcUrl: node.http, ...deployed } as const;
        const { succeeded, output } = await client.verify(submission, "--flatten", "--evm-version", "cancun");
        assert.ok(succeeded, output);
        const { frames } = await assertDecoded(node, await overfill(node, deployed.vault));
        assert.equal(frames[0].source?.trim(), "revert OverLimit(amount, limit);");
      });
    }
  });
}
