// Turns what the addon tells of a run into the data of Ganache's `ganache:vm:tx:*` events.
import type { Frame, Step } from "./addon.js";

export interface VmEvent {
  /** The same object in all events of one send, call or trace. */
  readonly context: object;
}

export interface VmStepEvent extends VmEvent {
  readonly data: StepData;
}

export interface VmConsoleLogEvent extends VmEvent {
  readonly logs: (string | bigint | boolean)[];
}

export interface StepData {
  account: { nonce: bigint; balance: bigint; stateRoot: Buffer; codeHash: Buffer };
  address: Buffer;
  codeAddress: Buffer;
  depth: bigint;
  gasLeft: bigint;
  gasRefund: bigint;
  /** Steps that have the same memory share it. */
  memory: Buffer;
  memoryWordCount: bigint;
  opcode: { name: string; fee: number };
  pc: bigint;
  returnStack: bigint[];
  /** The top is last. */
  stack: bigint[];
}

type Place = Pick<StepData, "account" | "address" | "codeAddress">;

const WORD_DIGITS = 64;
const WARM_ACCESS_GAS = 100;
const ACCESSES = /^(BALANCE|EXTCODE|SLOAD|(STATIC|DELEGATE)?CALL)/;

/** One send, call or trace. Each step comes as a change to the one before. */
export class Run {
  readonly context = {};
  readonly #stack: bigint[] = [];
  #memory = Buffer.alloc(0);
  #place!: Place;

  step([
    pc,
    opcode,
    fee,
    gasLeft,
    gasRefund,
    depth,
    keptWords,
    newWords,
    length,
    offset,
    bytes,
    frame,
  ]: Step): VmStepEvent {
    if (frame) this.#place = placeOf(frame);
    this.#stack.length = keptWords;
    for (let at = 0; at < newWords.length; at += WORD_DIGITS)
      this.#stack.push(BigInt(`0x${newWords.slice(at, at + WORD_DIGITS)}`));
    if (length !== this.#memory.length || bytes !== "") {
      this.#memory = Buffer.concat([this.#memory], length);
      this.#memory.write(bytes, offset, "hex");
    }
    const data = {
      account: this.#place.account,
      address: this.#place.address,
      codeAddress: this.#place.codeAddress,
      depth: BigInt(depth),
      gasLeft: BigInt(gasLeft),
      gasRefund: BigInt(gasRefund),
      memory: this.#memory,
      memoryWordCount: BigInt(Math.ceil(length / 32)),
      opcode: opcodeOf(opcode, fee),
      pc: BigInt(pc),
      returnStack: [],
      stack: this.#stack.slice(),
    };
    return { context: this.context, data };
  }

  consoleLog(values: [type: string, value: string][]): VmConsoleLogEvent {
    const logs = values.map(([type, value]) => {
      if (/^u?int/.test(type)) return BigInt(value);
      if (type === "bool") return value === "true";
      return type === "address" ? value.toLowerCase() : value;
    });
    return { context: this.context, logs };
  }
}

/** Ganache has the older name of KECCAK256, and counts all of an access's gas (EIP-2929) as depending on the operands. */
function opcodeOf(name: string, fee: number): StepData["opcode"] {
  return { name: name === "KECCAK256" ? "SHA3" : name, fee: fee === WARM_ACCESS_GAS && ACCESSES.test(name) ? 0 : fee };
}

function placeOf({ address, codeAddress, nonce, balance, codeHash, storageRoot }: Frame): Place {
  const bytes = (hex: string) => Buffer.from(hex.slice(2), "hex");
  return {
    account: {
      nonce: BigInt(nonce),
      balance: BigInt(balance),
      stateRoot: bytes(storageRoot),
      codeHash: bytes(codeHash),
    },
    address: bytes(address),
    codeAddress: bytes(codeAddress),
  };
}
