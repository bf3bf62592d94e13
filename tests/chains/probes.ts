// Finds out which rules a node runs, from small programs that it executes.
import { toHex, type Hex } from "viem";
import { ALICE, BOB, GWEI, type Node } from "./nodes.ts";

/** Code that runs `body` and returns the top of the stack. */
export const returning = (body: string): Hex => `0x${body}60005260206000f3`;

/** Runs `body` as creation code in a call, and gives the top of the stack. */
export const run = async (node: Node, body: string, block = "latest") => BigInt(await node.rpc<Hex>("eth_call", { from: ALICE, data: returning(body), gas: toHex(1e6) }, block));

/** The gas that `body` takes. It must leave the stack as it was. */
const gasOf = async (node: Node, body: string, preparation = "") => Number(await run(node, `${preparation}5a${body}5a9003`)) - 2;

const push2 = (value: number) => `61${toHex(value, { size: 2 }).slice(2)}`;
/** A STATICCALL to a low address with `size` zero bytes, which may take 500,000 gas. It leaves 1 on the stack if it succeeds. */
const staticCall = (to: number, size = 0) => `60006000${push2(size)}6000${push2(to)}6207a120fa`;

const hasOpcodes = (body: string) => (node: Node) =>
  run(node, body).then(
    () => true,
    (error) => (/opcode|NotActivated/i.test(error.message) ? false : Promise.reject(error)),
  );

/** Something that each hardfork brought. Paris brought only a new meaning of opcode 0x44. */
const NOVELTIES: Record<string, (node: Node) => Promise<boolean>> = {
  byzantium: hasOpcodes("3d"), // RETURNDATASIZE
  petersburg: hasOpcodes("600160011b"), // SHL
  istanbul: hasOpcodes("46"), // CHAINID
  berlin: async (node) => (await gasOf(node, "60005450")) > 2100, // EIP-2929's cold SLOAD
  london: hasOpcodes("48"), // BASEFEE
  shanghai: hasOpcodes("5f"), // PUSH0
  cancun: hasOpcodes("60005c"), // TLOAD
  prague: async (node) => (await run(node, `${staticCall(0x0b, 256)}503d`)) === 128n, // BLS12_G1ADD
  osaka: hasOpcodes("60011e"), // CLZ
};

/** The last hardfork, from Byzantium on, whose EVM the latest block has. */
export async function evmOf(node: Node): Promise<string> {
  let last = "before byzantium";
  for (const [hardfork, isActive] of Object.entries(NOVELTIES)) {
    if (!(await isActive(node))) break;
    last = hardfork;
  }
  return last;
}

/** What a precompile costs for no input, beyond a call to an empty account: 0 where it is absent. */
export async function leastPrice(node: Node, precompile: number): Promise<number> {
  const warmCall = (to: number) => gasOf(node, `${staticCall(to)}50`, `${staticCall(to)}50`);
  return (await warmCall(precompile)) - (await warmCall(0x1ff));
}

export const p256Price = (node: Node) => leastPrice(node, 0x100);

/** EIP-4844's point evaluation fails on empty input, where an empty account succeeds. */
export const hasPointEvaluation = async (node: Node) => (await run(node, staticCall(0x0a))) === 0n;

/** Whether the node takes a transfer with this gas limit. */
export const takesGas = (node: Node, gas: number) =>
  node.rpc("eth_sendTransaction", { from: ALICE, to: BOB, gas: toHex(gas), gasPrice: toHex(100n * GWEI) }).then(
    () => true,
    (error) => (/gas/i.test(error.message) ? false : Promise.reject(error)),
  );

/** Whether a contract of `size` zero bytes can be created. */
export const takesCode = (node: Node, size: number) =>
  node.rpc("eth_call", { from: ALICE, data: `0x${push2(size)}6000f3`, gas: toHex(10e6) }, "latest").then(
    () => true,
    (error) => (/size/i.test(error.message) ? false : Promise.reject(error)),
  );

export interface Frame {
  from: Hex;
  to: Hex;
  value?: Hex;
  gasUsed: Hex;
  output?: Hex;
  error?: string;
  revertReason?: string;
}

export const trace = (node: Node, hash: string) => node.rpc<Frame>("debug_traceTransaction", hash, { tracer: "callTracer" });
export const traceBlock = (node: Node, number: string) => node.rpc<{ txHash: Hex; result: Frame }[]>("debug_traceBlockByNumber", number, { tracer: "callTracer" });
