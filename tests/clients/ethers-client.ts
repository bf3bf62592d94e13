import type { TestContext } from "node:test";
import { ContractFactory, JsonRpcProvider, Wallet, WebSocketProvider } from "ethers";
import type { Contract, JsonRpcApiProvider, Signer } from "ethers";
import { Counter } from "../harness/contracts.ts";
import { alice, keyOf } from "./accounts.ts";
import { connectTo, type Target, type Transport } from "./connection.ts";

// By default ethers reuses a reply for 250 ms, which is many blocks on a node that mines at once.
const OPTIONS = { cacheTimeout: -1, batchStallTime: 0, pollingInterval: 20 };

/** A provider, with Alice twice: the node signs for `signer`, and ethers 6 for `wallet`. */
export async function connectEthers(t: TestContext, transport: Transport, target: Target = []) {
  const { node, client: provider } = await connectTo<JsonRpcApiProvider>(
    t,
    target,
    ({ http, ws }) =>
      transport === "http" ? new JsonRpcProvider(http, undefined, OPTIONS) : new WebSocketProvider(ws, undefined, OPTIONS),
    async (provider) => {
      // `destroy` would reject the requests that end subscriptions, with nobody to catch that.
      await provider.removeAllListeners();
      await provider.send("eth_chainId", []);
      await provider.destroy();
    },
  );
  return { node, provider, signer: await provider.getSigner(0), wallet: new Wallet(keyOf(alice), provider) };
}

export async function deployCounter(signer: Signer, start: bigint): Promise<Contract> {
  const counter = await new ContractFactory(Counter.abi, Counter.bytecode, signer).deploy(start);
  return (await counter.waitForDeployment()) as Contract;
}
