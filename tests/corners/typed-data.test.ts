import assert from "node:assert/strict";
import { it } from "node:test";
import { SignTypedDataVersion, signTypedData } from "@metamask/eth-sig-util";
import { TypedDataEncoder, Wallet } from "ethers";
import { ALICE, ALICE_KEY, BOB, start, word } from "./chain.ts";

const domain = { name: "Corners", chainId: 1337 };
const fields = (list: string) => list.split(", ").map((field) => ({ type: field.split(" ")[0], name: field.split(" ")[1] }));

it("signs types that contain themselves as MetaMask does", async (t) => {
  const chain = await start(t);
  const leaf = { id: 2, children: [] };
  for (const [types, message] of [
    [{ Node: fields("uint8 id, Node[] children") }, { id: 1, children: [leaf, { id: 3, children: [leaf] }] }],
    [{ Node: fields("string name, Node next") }, { name: "a", next: { name: "b" } }],
    [{ Node: fields("string name, Node next") }, { name: "a", next: null }],
    [{ Node: fields("Edge[] edges"), Edge: fields("Node to, Cost cost"), Cost: fields("int8 n") }, { edges: [{ to: { edges: [] }, cost: { n: -1 } }] }],
  ]) {
    const data: any = { domain, primaryType: "Node", types: { EIP712Domain: fields("string name, uint256 chainId"), ...types }, message };
    const expected = signTypedData({ privateKey: Buffer.from(ALICE_KEY.slice(2), "hex"), data, version: SignTypedDataVersion.V4 });
    for (const form of [data, JSON.stringify(data)]) assert.equal(await chain.rpc("eth_signTypedData_v4", ALICE, form), expected);
  }
});

it("signs ordinary types as ethers does", async (t) => {
  const chain = await start(t);
  const cases: [Record<string, ReturnType<typeof fields>>, object][] = [
    [{ All: fields("bool a, address b, bytes c, bytes4 d, bytes32 e, string f") }, { a: true, b: BOB, c: "0x", d: "0x01020304", e: word(1), f: "thé" }],
    [{ All: fields("uint256 a, int256 b, int8 c, string d") }, { a: 2n ** 256n - 1n, b: -(2n ** 255n), c: -128, d: "0x12" }],
    [{ All: fields("uint8[2][] a, string[] b, bytes[1] c") }, { a: [[1, 2], [3, 4]], b: [], c: ["0xff"] }],
    [{ All: fields("Zed z, Bee[2] b"), Zed: fields("Bee b"), Bee: fields("uint8 n") }, { z: { b: { n: 1 } }, b: [{ n: 2 }, { n: 3 }] }],
  ];
  for (const [types, message] of cases) {
    const signature = await chain.rpc("eth_signTypedData_v4", ALICE, TypedDataEncoder.getPayload(domain, types, message));
    assert.equal(signature, await new Wallet(ALICE_KEY).signTypedData(domain, types, message));
  }
});

it("refuses a value that does not fit its type", async (t) => {
  const chain = await start(t);
  for (const [type, value] of [["uint8", 256], ["uint8", -1], ["int8", 128], ["uint8[2]", [1]], ["address", "0x12"], ["Absent", {}], ["bytes2", "0x010203"]]) {
    const data = { domain, primaryType: "All", types: { All: fields(`${type} amount`) }, message: { amount: value } };
    assert.match(await chain.error("eth_signTypedData_v4", ALICE, data), /typed data/);
  }
});
