// Puts the same probes to Hardhat's own network and to the plugin's. Hardhat's answer is the expected one.
import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { PLAIN } from "./commands.ts";
import { probesFor, type Answer } from "./probes/run.ts";
import type { Project } from "./project.ts";
import type { Upstream } from "./upstream.ts";

const PROBES = fileURLToPath(new URL("probes/run.ts", import.meta.url));

export function testParity(project: Project, upstream: Upstream): void {
  async function answersWith(setting: "on" | "off"): Promise<Record<string, Answer>> {
    const variables = { PROBES, HARDHAT_DEVNODE: setting, UPSTREAM: upstream.url, ANSWERS: `${setting}.json` };
    await project.run(`${PLAIN} run --no-compile scripts/probe.js`, variables);
    return project.readJson(variables.ANSWERS);
  }

  describe("as on Hardhat's own network", () => {
    let ours: Record<string, Answer>, theirs: Record<string, Answer>;
    before(async () => {
      [ours, theirs] = await Promise.all([answersWith("on"), answersWith("off")]);
    });

    test("HARDHAT_DEVNODE=off gives Hardhat's own network", () => {
      assert.match(String(theirs.client.answer), /\/edr\//);
      assert.match(String(ours.client.answer), /\/devnode\//);
    });

    for (const { name, isOption } of probesFor(project.major, upstream.url)) {
      test(name, () => {
        assert.equal(theirs[name].error, undefined);
        assert.equal(ours[name].error, undefined);
        assert.deepEqual(ours[name].answer, theirs[name].answer);
        if (isOption) assert.notDeepEqual(ours[name].withoutOption, ours[name].answer, "the option changes nothing");
      });
    }
  });
}
