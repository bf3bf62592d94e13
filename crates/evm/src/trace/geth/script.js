// geth's interface for JavaScript tracers, built on the functions of script_host.rs. QuickJS runs this file as it is,
// so its types are in comments.

/** @typedef {Record<string, (...args: any[]) => any>} Functions */
/** @typedef {Uint8Array | number[] | string} BytesLike */
/** @typedef {{ value: bigint } | bigint | number | string} IntegerLike */

/* eslint-disable @typescript-eslint/no-unused-expressions -- The value of the file is this function. */
/** @param {Functions} host */
(host) => {
  /**
   * QuickJS does not look at the deadline inside these built-ins. So they refuse work that would take more than seconds.
   * @type {(owner: any, names: string, isTooMuch: (self: any, args: any[]) => boolean) => void}
   */
  const bound = (owner, names, isTooMuch) => {
    for (const name of names.split(" ")) {
      const builtIn = owner[name];
      /** @type {(this: unknown, ...args: unknown[]) => unknown} */
      owner[name] = function (...args) {
        if (isTooMuch(this, args)) throw new RangeError(`the operands of ${name} are too long`);
        return builtIn.apply(this, args);
      };
    }
  };
  // An array that fits into a script's memory is longer only if it has holes.
  const isSparse = (/** @type {any} */ list) => typeof list === "object" && list?.length > 2 ** 24;
  const walks = "concat copyWithin every filter flat flatMap forEach includes indexOf join lastIndexOf map reduce reduceRight reverse";
  bound(Array.prototype, `${walks} shift slice some sort splice unshift`, (self, args) => isSparse(self) || isSparse(args[0]));
  bound(String.prototype, "includes indexOf lastIndexOf replace replaceAll split", (self, [sought]) => self?.length * sought?.length > 2 ** 32);

  /** The part of the BigInteger.js library that tracers use. geth gives every 256-bit number as one of these. */
  class Integer {
    /** @param {bigint} value */
    constructor(value) {
      this.value = value;
    }
    toString(radix = 10) {
      return this.value.toString(radix);
    }
    toJSON() {
      return this.toString();
    }
    valueOf() {
      return Number(this.value);
    }
  }

  /** @type {(value?: IntegerLike, radix?: number) => bigint} */
  const toNative = (value = 0, radix = 10) => {
    if (typeof value === "object") return value.value;
    if (typeof value === "number") return BigInt(Math.trunc(value));
    if (typeof value === "bigint" || radix === 10) return BigInt(value);
    if (value.startsWith("-")) return -toNative(value.slice(1), radix);
    return [...value].reduce((sum, digit) => sum * BigInt(radix) + BigInt(parseInt(digit, radix)), 0n);
  };
  /** @type {(value?: IntegerLike, radix?: number) => Integer} */
  const bigInt = (value, radix) => new Integer(toNative(value, radix));

  /** @type {Record<string, (a: bigint, b: bigint) => bigint | number | boolean>} */
  const operations = {
    "add plus": (a, b) => a + b,
    "subtract minus": (a, b) => a - b,
    "multiply times": (a, b) => a * b,
    "divide over": (a, b) => a / b,
    "mod remainder": (a, b) => a % b,
    pow: (a, b) => a ** b,
    square: (a) => a * a,
    and: (a, b) => a & b,
    or: (a, b) => a | b,
    xor: (a, b) => a ^ b,
    not: (a) => ~a,
    shiftLeft: (a, b) => a << b,
    shiftRight: (a, b) => a >> b,
    negate: (a) => -a,
    abs: (a) => (a < 0n ? -a : a),
    next: (a) => a + 1n,
    prev: (a) => a - 1n,
    "compare compareTo": (a, b) => Number(a > b) - Number(a < b),
    "equals eq": (a, b) => a === b,
    "notEquals neq": (a, b) => a !== b,
    "greater gt": (a, b) => a > b,
    "lesser lt": (a, b) => a < b,
    "greaterOrEquals geq": (a, b) => a >= b,
    "lesserOrEquals leq": (a, b) => a <= b,
    isZero: (a) => a === 0n,
    isPositive: (a) => a > 0n,
    isNegative: (a) => a < 0n,
    isEven: (a) => a % 2n === 0n,
    isOdd: (a) => a % 2n !== 0n,
    toJSNumber: (a) => Number(a),
  };
  for (const [names, operate] of Object.entries(operations)) {
    /** @type {(this: Integer, other?: IntegerLike) => unknown} */
    const method = function (other) {
      const result = operate(this.value, toNative(other));
      return typeof result === "bigint" ? new Integer(result) : result;
    };
    for (const name of names.split(" ")) Object.assign(Integer.prototype, { [name]: method });
  }
  Object.assign(bigInt, { zero: bigInt(0), one: bigInt(1), minusOne: bigInt(-1) });
  /** @type {Functions} */
  const statics = {
    max: (a, b) => bigInt(toNative(a) > toNative(b) ? a : b),
    min: (a, b) => bigInt(toNative(a) < toNative(b) ? a : b),
    isInstance: (value) => value instanceof Integer,
  };
  Object.assign(bigInt, statics);

  /** @type {(bytes: BytesLike) => Uint8Array} */
  const toBytes = (bytes) => {
    if (bytes instanceof Uint8Array) return bytes;
    if (Array.isArray(bytes)) return Uint8Array.from(bytes);
    if (typeof bytes !== "string") throw new TypeError("invalid buffer type");
    const digits = bytes.replace(/^0x/i, "");
    return /** @type {any} */ (Uint8Array).fromHex(digits.length % 2 ? `0${digits}` : digits);
  };
  /** @type {(bytes: BytesLike) => string} */
  const toHex = (bytes) => `0x${/** @type {any} */ (toBytes(bytes)).toHex()}`;
  /** Cuts or pads bytes on the left. @type {(size: number) => (bytes: BytesLike) => Uint8Array} */
  const toSize = (size) => (bytes) => {
    const kept = toBytes(bytes).slice(-size);
    const sized = new Uint8Array(size);
    sized.set(kept, size - kept.length);
    return sized;
  };
  const toAddress = toSize(20);
  const toWord = toSize(32);
  /** @type {(bytes: BytesLike) => string} */
  const addressText = (bytes) => toHex(toAddress(bytes));

  /** @type {<T>(value: T | undefined, problem: string) => T} */
  const required = (value, problem) => {
    if (value === undefined) throw new RangeError(problem);
    return value;
  };
  /** @type {(start: number, end: number, size: number) => boolean} */
  const isRange = (start, end, size) => start >= 0 && start <= end && end <= size;

  /** @type {Functions} */
  const globals = {
    bigInt,
    toHex,
    toAddress,
    toWord,
    toContract: (from, nonce) => toBytes(host.create(addressText(from), Number(nonce))),
    toContract2: (from, salt, code) => toBytes(host.create2(addressText(from), toHex(toWord(salt)), toHex(code))),
    isPrecompiled: (address) => host.isPrecompile(addressText(address)),
    slice(bytes, start, end) {
      const whole = toBytes(bytes);
      return required(isRange(start, end, whole.length) ? whole.slice(start, end) : undefined, "slice out of bounds");
    },
  };
  Object.assign(globalThis, globals);

  /** @type {(read: string, address: BytesLike, key?: string) => any} */
  const fetched = (read, address, key) => required(host[read](addressText(address), key), "the state could not be read");
  /** @type {Functions} */
  const db = {
    exists: (address) => fetched("exists", address),
    getBalance: (address) => bigInt(fetched("balance", address)),
    getNonce: (address) => fetched("nonce", address),
    getCode: (address) => toBytes(fetched("code", address)),
    getState: (address, key) => toBytes(fetched("slot", address, toHex(toWord(key)))),
  };

  /** @type {(start: number, end: number, size: number) => string} */
  const memory = (start, end, size) =>
    required(isRange(start, end, size) ? host.memory(start, end - start) : undefined, `memory ${start} to ${end} is out of bounds`);

  /** The program counter, opcode, gas, cost, depth, refund and error of the current step. @type {any[]} */
  let step = [];
  /** @type {Record<string, Functions | (() => unknown)>} */
  const log = {
    op: {
      toNumber: () => step[1],
      toString: () => host.opcodeName(step[1]),
      isPush: () => step[1] >= 0x5f && step[1] <= 0x7f,
    },
    stack: {
      length: host.stackSize,
      peek: (below) => bigInt(required(below >= 0 ? host.peek(Number(below)) : undefined, `the stack has no word ${below}`)),
    },
    memory: {
      length: host.memorySize,
      slice: (start, end) => toBytes(memory(Number(start), Number(end), Number.MAX_SAFE_INTEGER)),
      getUint: (start) => bigInt(memory(Number(start), Number(start) + 32, host.memorySize())),
    },
    contract: {
      getCaller: () => toBytes(host.caller()),
      getAddress: () => toBytes(host.address()),
      getValue: () => bigInt(host.value()),
      getInput: () => toBytes(host.input()),
    },
    getPC: () => step[0],
    getGas: () => step[2],
    getCost: () => step[3],
    getDepth: () => step[4],
    getRefund: () => step[5],
    getError: () => step[6],
  };

  /** Sets a tracer up, and returns the functions that script.rs calls. @type {(tracer: Functions, config: string) => object} */
  return (tracer, config) => {
    const has = (/** @type {string} */ name) => typeof tracer?.[name] === "function";
    for (const name of ["result", "fault"]) {
      if (!has(name)) throw new TypeError(`trace object must expose a function ${name}()`);
    }
    if (has("enter") !== has("exit")) throw new TypeError("trace object must expose either both or none of enter() and exit()");
    if (has("setup")) tracer.setup(config);

    /** The top frame is described in the context of `result`, and not by `enter` and `exit`. */
    const context = {};
    let depth = 0;
    /** @type {(name: string) => (...values: unknown[]) => void} */
    const report = (name) => (...values) => {
      step = values;
      tracer[name](log, db);
    };
    /** @type {Functions} */
    const events = {
      fault: report("fault"),
      enter(type, from, to, input, gas, value) {
        if (depth++ === 0) {
          Object.assign(context, { type, from: toBytes(from), to: toBytes(to), input: toBytes(input), value: bigInt(value) });
        } else if (has("enter")) {
          tracer.enter({
            getType: () => type,
            getFrom: () => toBytes(from),
            getTo: () => toBytes(to),
            getInput: () => toBytes(input),
            getGas: () => gas,
            getValue: () => (value === undefined ? undefined : bigInt(value)),
          });
        }
      },
      exit(gasUsed, output, error) {
        if (--depth === 0) Object.assign(context, { output: toBytes(output) }, error === undefined ? {} : { error });
        else if (has("exit")) tracer.exit({ getGasUsed: () => gasUsed, getOutput: () => toBytes(output), getError: () => error });
      },
      result(json) {
        const revive = (/** @type {string} */ key, /** @type {unknown} */ value) =>
          typeof value !== "string" ? value : key === "gasPrice" ? bigInt(value) : toBytes(value);
        return JSON.stringify(tracer.result({ ...context, ...JSON.parse(json, revive) }, db)) ?? "null";
      },
    };
    return has("step") ? { ...events, step: report("step") } : events;
  };
};
