// Works out the results that depend on a request's parameters. Where their types do not tell, a result is a union.
import type { Block, Header } from "./blocks.js";
import type { SimulatedBlock } from "./calls.js";
import type { CallFrame, Erc7562Frame, GanacheStructLogTrace, Prestate, PrestateDiff } from "./geth-traces.js";
import type { StructLogTrace } from "./geth-traces.js";
import type { Hash } from "./hex.js";
import type { FlatCallFrame } from "./parity-traces.js";
import type { Transaction } from "./transactions.js";

/**
 * Accepts any parameters. Its other members make the compiler infer a tuple and keep the literals that decide a
 * result. A `const` type parameter would do the same, but TypeScript 4 cannot parse one.
 */
export type InferredParams = readonly [] | readonly DecidingParam[] | object;

type DecidingParam =
  | boolean
  | "latest"
  | "pending"
  | { tracer?: keyof Tracers<unknown>; tracerConfig?: { diffMode?: boolean }; returnFullTransactions?: boolean };

type Absent = null | undefined;

/** The type of the parameter at an index. It is `undefined` past a tuple's end, and `unknown` without a tuple. */
export type At<Params, Index extends string> = Params extends readonly unknown[]
  ? Index extends keyof Params
    ? Params[Index]
    : number extends Params["length"]
      ? unknown
      : undefined
  : unknown;

/** The type of an option. It is `undefined` if the options lack it, and `unknown` if they could be any object. */
type Option<Options, Key extends string> = Options extends Absent
  ? undefined
  : Key extends keyof Options
    ? Options[Key]
    : IsOpaque<Options> extends true
      ? unknown
      : undefined;

/** `unknown` and `object` hide their keys. The type of the literal `{}`, to which a string is assignable, has none. */
type IsOpaque<T> = unknown extends T ? true : string extends T ? false : [keyof T] extends [never] ? true : false;

type Choose<Flag, On, Off> = Flag extends true ? On : Flag extends false | Absent ? Off : On | Off;

type OwnHash<Tag> = Tag extends "pending" ? null : "pending" extends Tag ? Hash | null : Hash;
/** The latest block and the pending block always exist. */
type Missing<Tag> = Tag extends "latest" | "pending" | Absent ? never : null;

export type HeaderByNumber<Tag> = Header<OwnHash<Tag>> | Missing<Tag>;
export type BlockByNumber<Tag, Full> = Block<Choose<Full, Transaction, Hash>, OwnHash<Tag>> | Missing<Tag>;
export type BlockByHash<Full> = Block<Choose<Full, Transaction, Hash>> | null;
export type Simulated<Options> = SimulatedBlock<Choose<Option<Options, "returnFullTransactions">, Transaction, Hash>>;

interface Tracers<Config> {
  callTracer: CallFrame;
  flatCallTracer: FlatCallFrame[];
  prestateTracer: Choose<Option<Config, "diffMode">, PrestateDiff, Prestate>;
  erc7562Tracer: Erc7562Frame;
  "4byteTracer": Record<string, number>;
  noopTracer: Record<string, never>;
  muxTracer: { [Name in Exclude<keyof Tracers<unknown>, "muxTracer"> as Muxed<Name, Config>]: Inner<Name, Config> };
}

/** The configuration of `muxTracer` has a key for each tracer to run, and so has its result. */
type Muxed<Name, Config> = unknown extends Config ? Name : Name & keyof Config;
type Inner<Name extends keyof Tracers<unknown>, Config> = Tracers<Option<Config, Name>>[Name];

type StructLogs<Dialect> = Dialect extends "ganache" ? GanacheStructLogTrace : StructLogTrace;

type TraceBy<Name, Config, Dialect> = Name extends keyof Tracers<Config>
  ? Tracers<Config>[Name]
  : Name extends Absent
    ? StructLogs<Dialect>
    : Tracers<unknown>[keyof Tracers<unknown>] | StructLogs<Dialect>;

export type GethTrace<Options, Dialect> = TraceBy<Option<Options, "tracer">, Option<Options, "tracerConfig">, Dialect>;
