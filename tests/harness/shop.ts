// What devnode must tell of fixtures/shop, whichever tool has built it.
import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import path from "node:path";
import { after, before, describe, it } from "node:test";
import { newFolder } from "./folders.ts";
import { BINARY, startNode, type RunningNode } from "./node.ts";
import { until } from "./until.ts";

export interface Tool {
  /** The folder of the sources, within a project. */
  sources: string;
  /** Builds the project in `folder`, and gives a way to a contract's creation code. `look` has the node read what is there so far. */
  build(folder: string, look: () => Promise<unknown>): Promise<(name: "Shop" | "Stock") => string>;
  hasLayout: boolean;
  /** Whether its source maps are too rough for more than the right functions, as those of viaIR are. */
  isRough?: boolean;
}

interface Frame {
  contract: string;
  function: string;
  file: string;
  line: number;
}

interface Decoded {
  call: { text: string };
  events: { text: string }[];
  trace: { returns: { name: string; value: string }[] };
  storageChanges: { variable: string }[];
}

const SOURCES = new URL("../../fixtures/shop/", import.meta.url);
const OWNER = "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266";
const OTHER = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";
const ORDER = "order(string,(uint64,bool,int16,string))";
const TITLE = "a title that is too long for one slot to hold";

/** A call, its error, and its frames from the innermost, each with the label of its line. */
const FAILURES: [string, string[], string, string[]][] = [
  ["check(uint256)", ["1"], 'Error("one")', ["Shop.check@first"]],
  ["check(uint256)", ["2"], 'Error("two")', ["Shop.check@second"]],
  ["check(uint256)", ["3"], "reverted without a reason", ["Shop.check@third"]],
  ["check(uint256)", ["4"], "Closed(who: account 1)", ["Shop.check@closed"]],
  ["check(uint256)", ["5"], "Panic(0x12): division or modulo by zero", ["Shop.check@divide"]],
  ["check(uint256)", ["6"], "Panic(0x32): out-of-bounds access of an array or bytesN", ["Shop.check@index"]],
  ["guarded()", [], 'Error("not the owner")', ["Shop.onlyOwner@onlyOwner", "Shop.guarded@guarded"]],
  ["buy(uint256)", ["101"], "TooMany(amount: 101, limit: 100)", ["Stock.take@take", "Shop.buy@buyTake"]],
  ["buy(uint256)", ["2"], 'Error("odd")', ["Stock.halve@halve", "Shop.buy@buyHalve"]],
  ["buy(uint256)", ["13"], 'Error("unlucky")', ["Till.ring@ring", "Shop.pay@pay", "Shop.buy@buyPay"]],
  ["survive()", [], 'Error("after all")', ["Shop.survive@survive"]],
];

function labelled({ contract, function: name, file, line }: Frame): string {
  const text = file && readFileSync(new URL(path.basename(file), SOURCES), "utf8").split("\n")[line - 1];
  return `${contract}.${name}${/@\w+$/.exec(text ?? "")?.[0] ?? ` at ${file}:${line}`}`;
}

export function describeShop(title: string, tool: Tool): void {
  describe(title, () => {
    const folder = newFolder();
    let node: RunningNode;
    let shop: string;
    let linked: string;

    const encode = (signature: string, ...values: string[]) => node.rpc<string>("devnode_encodeCall", signature, values);
    const send = (from: string, to: string | null, data: string) => node.rpc<string>("eth_sendTransaction", { from, to, data, gas: 9e6 });
    const create = async (code: string) =>
      (await node.rpc<{ contractAddress: string }>("eth_getTransactionReceipt", await send(OWNER, null, code))).contractAddress;
    const named = async (name: string) => linked + (await encode("f(string)", name)).slice(10);
    const stack = async (hash: string): Promise<[string, string[]]> => {
      const { error, frames } = await node.rpc<{ error: { text: string }; frames: Frame[] }>("devnode_stackTrace", hash);
      return [error.text, frames.map(labelled)];
    };

    before(async () => {
      cpSync(SOURCES, path.join(folder, tool.sources), { recursive: true });
      // The node starts before there is a build, and so must notice it.
      node = await startNode("sh", ["-c", 'cd "$0" && exec "$@"', folder, BINARY]);
      const code = await tool.build(folder, () => node.rpc("devnode_contractState", OWNER));
      linked = code("Shop").replaceAll(/__.{38}/g, (await create(code("Stock"))).slice(2));
      shop = await create(await named(TITLE));
    });
    after(() => node.stop());

    for (const [signature, values, error, frames] of FAILURES) {
      it(`places ${error}`, async () => {
        const found = await stack(await send(OTHER, shop, await encode(signature, ...values)));
        if (!tool.isRough) return assert.deepEqual(found, [error, frames]);
        const functions = (labels: string[]) => labels.map((label) => label.split(/[@ ]/)[0]);
        assert.deepEqual(functions(found[1]), functions(frames).slice(0, found[1].length || 1));
      });
    }
    if (tool.isRough) return;

    it("places a failure after a modifier, and one in a constructor", async () => {
      const guarded = await send(OWNER, shop, await encode("guarded()"));
      assert.deepEqual(await stack(guarded), ["Panic(0x1): assert(false)", ["Shop.guarded@assert"]]);
      assert.deepEqual(await stack(await send(OWNER, null, await named(""))), ['Error("no name")', ["Shop.constructor@constructor"]]);
    });

    it("names a custom error over RPC, and logs its stack", async () => {
      const { error } = await node.reply("eth_call", { to: shop, data: await encode("Shop.buy", "777") });
      assert.deepEqual([error?.code, error?.message], [3, "execution reverted: TooMany(amount: 777, limit: 100)"]);
      await until(() => /TooMany\(amount: 777, limit: 100\)\n +at Stock\.take \(\S*Stock\.sol:10\)\n +at Shop\.buy/.test(node.output()));
      assert.ok(node.output().includes(`ok new Shop(name: "${TITLE}")`), node.output());
    });

    for (const way of ["directly", "behind a minimal proxy", "behind an EIP-1967 proxy", "behind a minimal proxy of an EIP-1967 proxy"]) {
      it(`decodes a call, its events and its state ${way}`, async () => {
        const to = way === "directly" ? shop : await proxy(way.includes("minimal"), way.includes("EIP-1967"));
        const hash = await send(OTHER, to, await encode(ORDER, "tea", '(5,true,-3,"hot")'));
        const { call, events, trace, storageChanges } = await node.rpc<Decoded>("devnode_decodeTransaction", hash);
        const order = '(amount: 5, paid: true, change: -3, note: "hot")';
        assert.equal(call.text, `Shop.order(key: "tea", given: ${order})`);
        assert.deepEqual(events.map(({ text }) => text), [`Shop.Ordered(by: account 1, order: ${order})`, "Shop.Hush(id: 1, flag: true)"]);
        assert.deepEqual(trace.returns.map(({ name, value }) => [name, value]), [["count", "1"]]);

        const { variables } = await node.rpc<{ variables: { name: string; value: unknown }[] | null }>("devnode_contractState", to);
        const fromConstructor = to === shop ? [OWNER, "0xc0ffee00", TITLE] : [`0x${"00".repeat(20)}`, "0x00000000", ""];
        const orders = { [OTHER]: { tea: { amount: "5", paid: true, change: "-3", note: "hot" } } };
        assert.deepEqual(variables?.map(({ value }) => value), tool.hasLayout ? [...fromConstructor, ["5"], ["0", "7"], orders] : undefined);
        assert.equal(storageChanges.some(({ variable }) => variable === 'orders[account 1]["tea"].note'), tool.hasLayout);
      });
    }

    if (tool.hasLayout) {
      it("marks a string that is too long to show", async () => {
        const to = await create(await named("short"));
        await node.rpc("anvil_setStorageAt", to, "0x1", `0x${(2 * 40_000 + 1).toString(16)}`);
        const { variables } = await node.rpc<{ variables: { name: string; value: string }[] }>("devnode_contractState", to);
        assert.equal(variables.find(({ name }) => name === "title")?.value.at(-1), "…");
      });
    }

    async function proxy(isMinimal: boolean, hasSlot: boolean): Promise<string> {
      const address = `0x${`${Number(isMinimal)}${Number(hasSlot)}`.repeat(20)}`;
      const slot = "360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc";
      const bySlot = isMinimal ? `0x${"a2".repeat(20)}` : address;
      if (hasSlot) {
        // Delegates to the address in the slot, and returns the output.
        await node.rpc("anvil_setCode", bySlot, `0x365f5f375f5f365f7f${slot}545af43d5f5f3e3d5ff3`);
        await node.rpc("anvil_setStorageAt", address, `0x${slot}`, shop);
      }
      const next = (hasSlot ? bySlot : shop).slice(2);
      if (isMinimal) await node.rpc("anvil_setCode", address, `0x363d3d373d3d3d363d73${next}5af43d82803e903d91602b57fd5bf3`);
      return address;
    }
  });
}
