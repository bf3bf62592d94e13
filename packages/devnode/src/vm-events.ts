// Converts the addon's execution events into the data of Ganache's `ganache:vm:tx:*` events.
import type { Frame, Step } from "./addon.js";

export interface VmEvent {
  /** All events of one transaction, call or trace have the same object here. */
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
  /** Consecutive steps share one Buffer while the memory does not change. */
  memory: Buffer;
  memoryWordCount: bigint;
  opcode: { name: string; fee: number };
  pc: bigint;
  returnStack: bigint[];
  /** The top of the stack is the last item. */
  stack: bigint[];
}

type FrameData = Pick<StepData, "account" | "address" | "codeAddress">;

const WORD_DIGITS = 64;
const WARM_ACCESS_GAS = 100;
const ACCESSES = /^(BALANCE|EXTCODE|SLOAD|(STATIC|DELEGATE)?CALL)/;

/** Decodes the events of one transaction, call or trace. It keeps state, as each step is a change to the previous one. */
export class VmEventDecoder {
  readonly context = {};
  readonly #stack: bigint[] = [];
  #memory = Buffer.alloc(0);
  #frame!: FrameData;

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
    if (frame) this.#frame = decodeFrame(frame);
    this.#stack.length = keptWords;
    for (let at = 0; at < newWords.length; at += WORD_DIGITS)
      this.#stack.push(BigInt(`0x${newWords.slice(at, at + WORD_DIGITS)}`));
    if (length !== this.#memory.length || bytes !== "") {
      this.#memory = Buffer.concat([this.#memory], length);
      this.#memory.write(bytes, offset, "hex");
    }
    const data = {
      account: this.#frame.account,
      address: this.#frame.address,
      codeAddress: this.#frame.codeAddress,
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

/** Ganache calls KECCAK256 by its older name, and gives a fee of 0 to the opcodes with an access cost (EIP-2929). */
function opcodeOf(name: string, fee: number): StepData["opcode"] {
  return { name: name === "KECCAK256" ? "SHA3" : name, fee: fee === WARM_ACCESS_GAS && ACCESSES.test(name) ? 0 : fee };
}

function decodeFrame({ address, codeAddress, nonce, balance, codeHash, storageRoot }: Frame): FrameData {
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
