import assert from "node:assert/strict";
import { before, describe, it, test } from "node:test";
import { parsePage, readManual, type Example } from "./page.ts";
import { play, type Transcript } from "./play.ts";
import { abridge, linesPattern } from "./shown.ts";

for (const name of ["tutorial.md", "own-methods.md"]) {
  describe(`docs/${name}`, () => {
    const page = parsePage(readManual(name));
    let transcript: Transcript;
    before(async () => (transcript = await play(page)));

    it("runs to its end without a complaint", () => {
      assert.equal(transcript.errors, "");
      assert.equal(transcript.outputs.length, page.examples.length);
    });

    const { banner } = page;
    if (banner) it("shows the banner", () => assert.match(transcript.log, linesPattern(banner)));

    for (const [index, example] of page.examples.entries()) {
      it(`${example.heading}, line ${example.line}`, () => {
        const printed = transcript.outputs.at(index);
        assert(printed !== undefined, `the shell did not get past it: ${transcript.errors}`);
        assertOutput(printed, example);
        if (example.log) assert.match(transcript.log, linesPattern(example.log));
      });
    }
  });
}

test("each devnode_ method has a section with its request and a result", () => {
  const firstCells = readManual("methods.md").match(/^\|[^|]*/gm) ?? [];
  const methods = firstCells.flatMap((cell) => cell.match(/\bdevnode_\w+/g) ?? []);
  assert.notEqual(methods.length, 0);

  const isOfItsMethod = ({ heading, commands, output }: Example) =>
    commands.split("\n").at(-1)?.split(" ").slice(0, 2).join(" ") === `rpc ${heading}` &&
    output?.format === "json" &&
    "result" in JSON.parse(output.shown);
  const shown = parsePage(readManual("own-methods.md")).examples.filter(isOfItsMethod).map(({ heading }) => heading);
  assert.deepEqual([...new Set(shown)].sort(), methods.sort());
});

function assertOutput(printed: string, { output }: Example): void {
  if (!output) return assert.equal(printed, "");
  const read = (text: string): unknown => (output.format === "json" ? JSON.parse(text) : text.trimEnd());
  const shown = read(output.shown);
  assert.deepEqual(abridge(read(printed), shown), shown);
}
