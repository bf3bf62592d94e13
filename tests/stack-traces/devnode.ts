// Runs a build's cases on devnode.
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { buildFile, type Build } from "./builds.ts";
import { casesOf, type Finding } from "./cases.ts";
import { Deployment, type Receipt } from "./deployment.ts";

export async function withDevnode<T>(build: Build, use: (node: RunningNode, deployment: Deployment) => Promise<T>): Promise<T> {
  const node = await startDevnode("--artifacts", buildFile(build));
  try {
    return await use(node, new Deployment(build, node.rpc));
  } finally {
    await node.stop();
  }
}

export function findingsOfDevnode(build: Build): Promise<Finding[]> {
  return withDevnode(build, async (node, deployment) => {
    const findings: Finding[] = [];
    for (const failure of casesOf(build)) {
      const hash = await node.rpc<string>("eth_sendTransaction", await deployment.transaction(failure.action));
      const { status } = await node.rpc<Receipt>("eth_getTransactionReceipt", hash);
      if (status !== "0x0") throw new Error(`${build.name}: "${failure.name}" did not fail`);
      const { frames } = await node.rpc<{ frames: { file: string | null; line: number | null }[] }>("devnode_stackTrace", hash);
      findings.push({ ...failure, seen: frames[0]?.line ? `${frames[0].file}:${frames[0].line}` : "no line" });
    }
    return findings;
  });
}
