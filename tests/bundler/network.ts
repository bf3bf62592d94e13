// A network is a devnode with an EntryPoint, a bundler in front of it, and a client for each.
import { concat, createWalletClient, getAddress, http, parseEther, publicActions, type Address } from "viem";
import { createBundlerClient, entryPoint07Address } from "viem/account-abstraction";
import { mnemonicToAccount } from "viem/accounts";
import { localhost } from "viem/chains";
import { MNEMONIC, type RunningNode } from "../harness/node.ts";
import { startAlto } from "./alto.ts";
import { EntryPoint, type Artifact } from "./contracts.ts";

const CREATE2_DEPLOYER = "0x4e59b44847b379578588920ca78fbf26c0b4956c";
/** This salt gives the EntryPoint the address that it has on public chains. */
const ENTRY_POINT_SALT = "0x90d8084deab30c2a37c45e8d47f49f2f7965183cb6990a98943ef94940681de3";

export type Network = Awaited<ReturnType<typeof startNetwork>>;

export async function startNetwork(node: RunningNode) {
  const account = mnemonicToAccount(MNEMONIC);
  const client = createWalletClient({ account, chain: localhost, transport: http(node.http), pollingInterval: 50 }).extend(publicActions);

  const deploy = async ({ abi, bytecode }: Artifact, ...args: unknown[]): Promise<Address> => {
    const { contractAddress } = await client.waitForTransactionReceipt({ hash: await client.deployContract({ abi, bytecode, args }) });
    return getAddress(contractAddress!);
  };
  const entryPoint = entryPoint07Address;
  const deployment = { to: CREATE2_DEPLOYER, data: concat([ENTRY_POINT_SALT, EntryPoint.bytecode]) } as const;
  await client.waitForTransactionReceipt({ hash: await client.sendTransaction(deployment) });

  /** Gives an account a deposit in the EntryPoint, which pays for its operations. */
  const deposit = async (sender: Address): Promise<void> => {
    const call = { address: entryPoint, abi: EntryPoint.abi, functionName: "depositTo", args: [sender], value: parseEther("1") };
    await client.waitForTransactionReceipt({ hash: await client.writeContract(call) });
  };

  const alto = await startAlto(node, entryPoint);
  const bundler = createBundlerClient({ transport: http(alto.url, { retryCount: 0, timeout: 60_000 }), pollingInterval: 100 });
  return { client, bundler, entryPoint, deploy, deposit, stop: alto.stop };
}
