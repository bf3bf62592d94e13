// `devnode encode` and `devnode decode`, with viem as the oracle.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { it } from "node:test";
import { encodeErrorResult, encodeFunctionData, parseAbi, parseEther, toHex } from "viem";
import { newFolder } from "../harness/folders.ts";
import { BINARY } from "../harness/node.ts";

const folder = newFolder();

const ADDRESS = `0x${"ab".repeat(20)}` as const;
const abi = parseAbi([
  "function set(uint8 small)",
  "function set(uint256 large)",
  "function set(address who)",
  "function set(string text)",
  "error Late(uint256 by)",
]);
// As PowerShell saves it.
writeFileSync(path.join(folder, "Knob.json"), `\ufeff${JSON.stringify(abi, null, 2).replaceAll("\n", "\r\n")}`, "utf16le");

function devnode(command: string, ...words: string[]): string {
  const { stdout, stderr } = spawnSync(BINARY, [command, "--artifacts", folder, ...words], { encoding: "utf8" });
  return (stdout + stderr).trim();
}

/** A type, and a maker of its values: each for viem, and as typed. */
type Kind = [string, () => [unknown, string]];

let seed = 7;
const below = (limit: number) => (seed = (seed * 48271) % 2147483647) % limit;
const bytes = (length: number) => toHex(Uint8Array.from({ length }, () => below(256)));
const plain = (value: unknown): [unknown, string] => [value, String(value)];
const group = (items: [unknown, string][], [open, close]: string): [unknown, string] => [
  items.map(([value]) => value),
  `${open}${items.map(([, text]) => text).join(", ")}${close}`,
];

function kind(depth: number): Kind {
  const size = 1 + below(32);
  switch (below(depth < 3 ? 10 : 7)) {
    case 0:
      return [`uint${size * 8}`, () => plain(BigInt(bytes(size)))];
    case 1:
      return [`int${size * 8}`, () => plain(BigInt.asIntN(size * 8, BigInt(bytes(size))))];
    case 2:
      return ["bool", () => plain(below(2) === 1)];
    case 3:
      return ["address", () => plain(bytes(20))];
    case 4:
      return [`bytes${size}`, () => plain(bytes(size))];
    case 5:
      return ["bytes", () => plain(bytes(below(70)))];
    case 6:
      return ["string", () => ((text) => [text, depth ? `"${text}"` : text])(["", "a, b]", "-é ✓", "7"][below(4)])];
    case 7: {
      const fields = Array.from({ length: 1 + below(3) }, () => kind(depth + 1));
      return [`(${fields.map(([type]) => type)})`, () => group(fields.map(([, make]) => make()), "()")];
    }
    default: {
      const [[type, make], length] = [kind(depth + 1), below(3)];
      return [`${type}[${length || ""}]`, () => group(Array.from({ length: length || below(3) }, make), "[]")];
    }
  }
}

it("encodes seeded random types as viem does", () => {
  for (let round = 0; round < 150; round++) {
    const kinds = Array.from({ length: below(4) }, () => kind(0));
    const [signature, values] = [`f(${kinds.map(([type]) => type)})`, kinds.map(([, make]) => make())];
    const expected = encodeFunctionData({ abi: parseAbi([`function ${signature}` as string]), args: values.map(([value]) => value) } as any);
    const texts = values.map(([, text]) => text);
    assert.equal(devnode("encode", signature, ...texts), expected, `${signature} ${texts.join(" ")}`);
  }
});

it("chooses an overload by the arguments, and lists an ambiguity", () => {
  for (const [text, value, index] of [["1.5 ether", parseEther("1.5"), 1], [ADDRESS, ADDRESS, 2], ["hello", "hello", 3]] as const) {
    assert.equal(devnode("encode", "Knob.set", text), encodeFunctionData({ abi: [abi[index]], args: [value] } as any));
  }
  assert.match(devnode("encode", "Knob.set", "5"), /ambiguous.*\n {2}set\(uint256\)\n {2}set\(uint8\)$/);
  assert.match(devnode("encode", "set(uint8)", "256"), /argument 1 must be of type uint8/);
});

it("decodes calldata and revert data, and says when it cannot", () => {
  assert.match(devnode("decode", devnode("encode", "transfer", ADDRESS, "5")), /^ERC20\.transfer\(to: 0xabab\w+, value: 5\)/i);
  assert.match(devnode("decode", encodeErrorResult({ abi, errorName: "Late", args: [3n] })), /^Late\(by: 3\)/);
  assert.match(devnode("decode", "0xdeadbeef"), /no known function or error starts with 0xdeadbeef/);
});

it("skips an unreadable artifact with one warning", (t) => {
  writeFileSync(path.join(folder, "Broken.json"), "{");
  t.after(() => rmSync(path.join(folder, "Broken.json")));
  assert.match(devnode("encode", "Knob.set", "hello"), /^0x\w+\nwarning: \S+Broken\.json is skipped: .*$/);
});
