// This file is only compiled. It shows the types that `TypedProvider` gives, and the mistakes that they catch.
import ganache, { type EthereumProvider, type Rpc, type TypedProvider } from "devnode";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** A call compiles only if the promise's value has exactly the expected type. */
declare function gives<Expected>(): <Actual>(
  result: Promise<Actual>,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;
type Any = ReturnType<typeof JSON.parse>;

const provider: TypedProvider = ganache.provider();
const hardhat: TypedProvider<"hardhat"> = ganache.server({ compat: "hardhat" }).provider;
export const plain: EthereumProvider[] = [provider, hardhat, ganache.provider({ fork: { provider } })];

declare const [hash, text, flag, list, anything]: [Rpc.Hash, string, boolean, unknown[], Any];

gives<Rpc.Quantity>()(provider.request({ method: "eth_chainId" }));
gives<Rpc.Address[]>()(provider.send("eth_accounts", []));
gives<Rpc.Receipt | null>()(provider.request({ method: "eth_getTransactionReceipt", params: [text] }));
gives<Rpc.Log[]>()(provider.send("eth_getLogs", [{ fromBlock: 0n, topics: [null, [hash]] }]));
gives<Rpc.Proof>()(provider.send("eth_getProof", list));
// @ts-expect-error The comparison tells `any` from an exact type.
gives<Rpc.Quantity>()(plain[0].send("eth_chainId"));

// The result of a method that is unknown, or whose name is not a literal, stays `any`.
gives<Any>()(provider.request({ method: "other_method", params: [1] }));
gives<Any>()(provider.send(text));
gives<Any>()(provider.send(anything));
gives<Any>()(provider.request(anything));

// The parameters decide what a block lists, and whether it or its hash can be `null`.
gives<Rpc.Block<Rpc.Hash>>()(provider.send("eth_getBlockByNumber", ["latest"]));
gives<Rpc.Block<Rpc.Transaction>>()(provider.request({ method: "eth_getBlockByNumber", params: ["latest", true] }));
gives<Rpc.Block<Rpc.Hash, null>>()(provider.send("eth_getBlockByNumber", ["pending", false]));
gives<Rpc.Block<Rpc.Hash> | null>()(provider.send("eth_getBlockByNumber", [7, false]));
gives<Rpc.Block<Rpc.Hash> | null>()(provider.send("eth_getBlockByNumber", ["0x7", null]));
gives<Rpc.Block<Rpc.Hash, Rpc.Hash | null> | null>()(provider.send("eth_getBlockByNumber", [text]));
gives<Rpc.Block<Rpc.Transaction> | null>()(provider.send("eth_getBlockByHash", [text, true] as const));
gives<Rpc.Block | null>()(provider.send("eth_getBlockByHash", [hash, flag]));
gives<Rpc.Block | null>()(provider.send("eth_getBlockByHash", list));
gives<Rpc.Block | null>()(provider.send("eth_getBlockByHash", anything));
gives<Rpc.Block<Rpc.Transaction> | null>()(provider.send("eth_getBlockByHash", [anything, true]));
gives<Rpc.SimulatedBlock<Rpc.Hash>[]>()(provider.send("eth_simulateV1", [{ blockStateCalls: [] }]));
gives<Rpc.SimulatedBlock<Rpc.Transaction>[]>()(provider.send("eth_simulateV1", [{ returnFullTransactions: true }]));

// The tracer and the dialect decide the form of a trace.
gives<Rpc.GanacheStructLogTrace>()(provider.send("debug_traceTransaction", [hash]));
gives<Rpc.GanacheStructLogTrace>()(provider.send("debug_traceTransaction", [hash, {}]));
gives<Rpc.StructLogTrace>()(hardhat.send("debug_traceTransaction", [hash, { disableStack: true }]));
gives<Rpc.CallFrame>()(provider.send("debug_traceCall", [{ to: text }, "latest", { tracer: "callTracer" }]));
gives<Rpc.TracedTransaction<Rpc.Prestate>[]>()(
  provider.send("debug_traceBlockByNumber", [1, { tracer: "prestateTracer" }]),
);
gives<Rpc.PrestateDiff>()(
  provider.send("debug_traceTransaction", [hash, { tracer: "prestateTracer", tracerConfig: { diffMode: true } }]),
);

// A cheat has a type under each prefix.
gives<Rpc.Quantity>()(provider.send("anvil_snapshot"));
gives<Rpc.Quantity>()(provider.send("hardhat_snapshot"));
gives<boolean>()(provider.send("ganache_revert", [1]));
gives<number>()(provider.send("evm_increaseTime", [1]));
gives<string>()(hardhat.send("evm_increaseTime", [1]));
gives<"0x0">()(provider.send("evm_mine"));

export async function mistakes(): Promise<unknown[]> {
  const receipt = await provider.send("eth_getTransactionReceipt", [hash]);
  const block = await provider.send("eth_getBlockByNumber", ["latest"]);
  const someTrace = await provider.send("debug_traceTransaction", [hash, { tracer: text }]);
  const mux = await provider.send("debug_traceTransaction", [
    hash,
    { tracer: "muxTracer", tracerConfig: { callTracer: {} } },
  ]);
  // @ts-expect-error A quantity is hex, and not a number.
  const height: number = await provider.send("eth_blockNumber");
  return [
    height,
    // @ts-expect-error A transaction that is not mined has no receipt.
    receipt.status,
    // @ts-expect-error The field's name is misspelt.
    receipt?.gasUsd,
    // @ts-expect-error A status is hex, and not a boolean.
    receipt?.status === true,
    // @ts-expect-error The block lists only hashes.
    block.transactions[0].from,
    // @ts-expect-error The tracer is not known, so the trace may be of any kind.
    someTrace.structLogs[0].op,
    mux.callTracer.gasUsed,
    // @ts-expect-error This tracer was not asked for.
    mux.prestateTracer,
  ];
}

// A branch has the type of its parent.
gives<Rpc.Quantity>()(provider.branch().send("eth_chainId"));
gives<string>()(hardhat.branch().branch().send("evm_increaseTime", [1]));
gives<Any>()(plain[0].branch().send("eth_chainId"));

// The rest of the provider is as it was.
provider.send({ id: 1, method: "eth_chainId" }, (error, response) => error ?? response.result);
provider.send([{ id: 1, method: "eth_chainId" }], (error, responses) => error ?? responses.length);
provider.on("ganache:vm:tx:step", ({ data }) => data.pc);
