import { availableParallelism, cpus } from "node:os";
import { NODES, withNode, type NodeName } from "../nodes/start.ts";

/** Prints the machine, and the version that each node reports when it runs. */
export async function printSetting(names: NodeName[]): Promise<void> {
  console.log(`- Machine: ${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`);
  for (const name of names) console.log(`- ${NODES[name]}: \`${await withNode(name, {}, ({ client }) => client.rpc("web3_clientVersion"))}\``);
}
