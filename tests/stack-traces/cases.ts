// The transaction that reaches each `fails:` mark of the sources. The marks are model-labelled.
import { maxUint128, maxUint256, toHex, zeroAddress, type Hex } from "viem";
import type { Build } from "./builds.ts";

export interface Action {
  contract: string;
  /** The function, or "constructor". Without it, `data` is sent as it is. */
  call?: string;
  /** A contract's name stands for its address. */
  args?: unknown[];
  data?: Hex;
  /** The contract whose address is called, if that is not `contract`. */
  through?: string;
  value?: number;
  gas?: number;
}

export interface Case {
  name: string;
  action: Action;
  /** The marked line, as `path:line`. */
  marked: string;
}

export interface Finding extends Case {
  /** The first frame of the trace, as `path:line`, or "no line". */
  seen: string;
}

export const isRight = ({ seen, marked }: Finding): boolean => seen === marked;

const NO_CODE = "0x00000000000000000000000000000000000c0de0";
/** Enough to start a transaction, and too little to fill a storage slot (EIP-2200). */
const LITTLE_GAS = 30_000;

const on = (contract: string) => (call: string, ...args: unknown[]): Action => ({ contract, call, args });
const [checks, layers, caller, child, errors, market, newest] = ["Checks", "Layers", "Caller", "Child", "Errors", "Market", "Newest"].map(on);

const SOLIDITY: Record<string, Action> = {
  "require with a reason": checks("withReason", 10),
  "the same reason in another function": checks("sameReason", 20),
  "require without a reason": checks("bare", 1),
  "no reason in another function": checks("bareToo", 2),
  "first of three without a reason": checks("threeBare", 1),
  "second of three without a reason": checks("threeBare", 2),
  "third of three without a reason": checks("threeBare", 3),
  "first of three with one reason": checks("threeAlike", 1),
  "second of three with one reason": checks("threeAlike", 2),
  "third of three with one reason": checks("threeAlike", 3),
  "require over several lines": checks("spread", 2, 1),
  "revert in the first branch": checks("branches", 1),
  "revert in the second branch": checks("branches", 2),
  "revert without a reason": checks("branches", 3),
  "require in a loop": checks("inLoop", 5),
  "revert in assembly": checks("inAssembly", 1),
  "first assert": checks("asserted", 1),
  "second assert": checks("asserted", 2),
  "division by zero": checks("divide", 0, 1),
  "remainder by zero": checks("divide", 1, 0),
  "index beyond a storage array": checks("readItem", 1),
  "index beyond a memory array": checks("readMemory", 2),
  "pop of an empty array": checks("popEmpty"),
  "out of gas in a loop": { ...checks("spin"), gas: 60_000 },
  "out of gas at a store": { ...checks("store", 1), gas: LITTLE_GAS },
  "value to a non-payable function": { ...checks("free", 1), value: 1 },
  "value where no function is payable": { contract: "NothingPayable", call: "second", value: 1 },
  // The selector of `free(uint256)`, and one byte.
  "arguments too short": { contract: "Checks", data: "0xd8ccd0f301" },
  "missing function": { contract: "Checks", data: "0x12345678" },
  "plain transfer": { contract: "Checks", data: "0x", value: 1 },

  modifier: layers("guarded"),
  "modifier on another function": layers("guardedToo"),
  "second modifier": layers("stacked", 5),
  "body under modifiers": layers("stacked", 7),
  "modifier after the body": layers("stacked", 100),
  "internal function": layers("outer", 1),
  "after an internal call returns": layers("outer", 2),
  recursion: layers("descend", 3),
  "inherited function": layers("callBase", 1),
  "internal library": layers("useInlined", 4),
  "linked library": layers("useLinked", 3),

  "nested call": caller("forward", "Callee", 1),
  "nested call without a reason": caller("forward", "Callee", 2),
  "after a nested call returns": caller("forward", "Callee", 3),
  "two calls deep": caller("forwardTwice", "Callee", 1),
  "call to an account without code": caller("forward", NO_CODE, 4),
  "out of gas in a nested call": { ...caller("exhaust", "Callee"), gas: 60_000 },
  "require on a failed low-level call": caller("swallow", "Callee", 1),
  "transfer beyond the balance": caller("pay", NO_CODE),
  "through a proxy": { contract: "Callee", call: "take", args: [1], through: "Proxy" },
  constructor: child("constructor", 1),
  "constructor without a reason": child("constructor", 2),
  "constructor under new": caller("create", 1),

  "custom error": errors("custom", 101),
  "first of two custom errors": errors("twoAlike", 1),
  "second of two custom errors": errors("twoAlike", 2),
  "free function": errors("useFree", 6),
  "first overflow": errors("arithmetic", 56, 0, 0),
  "second overflow": errors("arithmetic", 0, 56, 0),
  underflow: errors("arithmetic", 0, 0, 201),
  "number beyond an enum": errors("paint", 2),
  "revert in a catch": errors("rethrow", "Callee", 1),
  "first require with a custom error": newest("check", 1),
  "second require with a custom error": newest("check", 2),

  "shared check from one caller": market("send", NO_CODE, 1001),
  "shared check from another": market("buy", 0, 1, 1000),
  "hook through super": market("send", zeroAddress, 1),
  "overriding hook": market("send", toHex(1, { size: 20 }), 1),
  "reentrancy guard": market("buyTwice"),
  "underflow in a mapping": market("sendFrom", NO_CODE, NO_CODE, 1),
  "overflow of a packed variable": market("mint", maxUint128),
  "index beyond an array of structs": market("buy", 2, 1, 0),
  "reason in a constant": market("buy", 1, 1, 0),
  "underflow in a struct": market("buy", 0, 4, 0),
  "overflow in an argument": market("buy", 0, 1, maxUint256),
  "overflow of a product": market("quote", 0, maxUint256),
  "division in a return": market("quote", 1, 5),
  "index beyond a calldata array": market("batch", [NO_CODE, NO_CODE], [1]),
  "reason that is computed": market("batch", [NO_CODE, NO_CODE], [1, 0]),
  "slice beyond calldata": market("unpack", "0x0102", 3),
  "too few bytes to decode": market("unpack", "0x0102", 1),
  "negation of the least integer": market("negate", -128),
};

const VYPER: Record<string, Action> = {
  "assert with a reason": checks("with_reason", 10),
  "the same reason in another function": checks("same_reason", 20),
  "first of three without a reason": checks("three_bare", 1),
  "second of three without a reason": checks("three_bare", 2),
  "third of three without a reason": checks("three_bare", 3),
  "assert over several lines": checks("spread", 2, 1),
  "raise in the first branch": checks("branches", 1),
  "raise in the second branch": checks("branches", 2),
  "raise without a reason": checks("branches", 3),
  unreachable: checks("never", 1),
  overflow: checks("arithmetic", 56, 0, 1),
  underflow: checks("arithmetic", 0, 201, 1),
  "remainder by zero": checks("arithmetic", 0, 0, 0),
  "conversion out of range": checks("narrow", 256),
  "index beyond an array": checks("read_item", 1),
  "internal function": checks("outer", 1),
  "after an internal call returns": checks("outer", 2),
  "nested call": checks("forward", "Checks", 1),
  "call to an account without code": checks("forward", NO_CODE, 2),
  "out of gas at a store": { ...checks("store", 1), gas: LITTLE_GAS },
  "value to a non-payable function": { ...checks("free", 1), value: 1 },
  constructor: child("constructor", 1),
};

/** One case for each mark in the build's sources. */
export function casesOf(build: Build): Case[] {
  const actions = new Map(Object.entries(build.language === "Vyper" ? VYPER : SOLIDITY));
  return Object.entries(build.sources).flatMap(([path, text]) =>
    text.split("\n").flatMap((line, index) =>
      (/ fails: (.+)$/.exec(line)?.[1].split(", ") ?? []).map((name) => {
        const action = actions.get(name);
        if (!action) throw new Error(`${path}:${index + 1} marks "${name}", which has no transaction`);
        return { name, action, marked: `${path}:${index + 1}` };
      }),
    ),
  );
}
