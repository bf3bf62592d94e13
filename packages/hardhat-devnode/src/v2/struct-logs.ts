// Hardhat 2 gives struct logs in an older form than geth and Hardhat 3: memory by default, words of full length with no
// prefix, and storage at each step.

type Storage = Record<string, string>;

interface StructLog {
  depth: number;
  gas: number;
  gasCost: number;
  op: string;
  pc: number;
  memory?: string[];
  stack?: string[];
  storage?: Storage;
  error?: string;
}

interface Trace {
  structLogs: StructLog[];
  returnValue: string;
}

interface TraceOptions {
  disableMemory?: boolean;
  disableStorage?: boolean;
  tracer?: string;
}

/** For each method that gives struct logs, the index of its options among its params. */
export const TRACE_OPTIONS_INDEX = new Map(Object.entries({ debug_traceTransaction: 1, debug_traceCall: 2 }));

const toWord = (hex: string) => hex.replace(/^0x/, "").padStart(64, "0");

/** `request` asks devnode for the trace, with the options that it is given. */
export async function traceInOldForm(options: TraceOptions, request: (options: object) => Promise<unknown>): Promise<unknown> {
  if (options.tracer !== undefined) return request(options);
  const { disableMemory = false, ...rest } = options;
  const trace = (await request({ ...rest, enableMemory: !disableMemory })) as Trace;

  // geth lists a contract's storage only where a step reads or writes it, so each frame keeps the last such list.
  const frames: Storage[] = [];
  const structLogs = trace.structLogs.map(({ depth, gas, gasCost, op, pc, memory = [], stack, storage, error }) => {
    frames.length = depth;
    if (storage) frames[depth - 1] = Object.fromEntries(Object.entries(storage).map(([slot, value]) => [toWord(slot), toWord(value)]));
    return {
      ...{ depth, gas, gasCost, op, pc },
      ...(!disableMemory && { memory: memory.map(toWord) }),
      ...(stack && { stack: stack.map(toWord) }),
      ...(!options.disableStorage && { storage: frames[depth - 1] ?? {} }),
      ...(error && { error: { message: error } }),
    };
  });
  return { ...trace, structLogs, returnValue: trace.returnValue === "0x" ? "" : trace.returnValue };
}
