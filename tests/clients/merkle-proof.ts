// A verifier of Merkle Patricia proofs (Yellow Paper, appendix D), independent of the node's trie.
import assert from "node:assert/strict";
import { fromRlp, keccak256, type Hex } from "viem";

type Rlp = Hex | readonly Rlp[];

/** The decoded value that `proof` binds to `key` under `root`, or undefined if it proves the key absent. */
export function provenValue(root: Hex, key: Hex, proof: readonly Hex[]): Rlp | undefined {
  const nodes = new Map(proof.map((node) => [keccak256(node), fromRlp(node)]));
  let path = keccak256(key).slice(2);
  let reference: Rlp = root;

  while (reference !== "0x") {
    // A node of under 32 bytes sits inside its parent, in place of a hash.
    const node = (typeof reference === "string" ? nodes.get(reference) : reference) as Rlp[] | undefined;
    assert.ok(node, `the proof lacks the node ${reference}`);
    if (node.length === 17) {
      reference = node[parseInt(path[0], 16)];
      path = path.slice(1);
      continue;
    }
    const prefixed = (node[0] as Hex).slice(2);
    const flags = Number(prefixed[0]);
    const nibbles = prefixed.slice(flags & 1 ? 1 : 2);
    if (!path.startsWith(nibbles)) return undefined;
    if (flags & 2) return fromRlp(node[1] as Hex);
    reference = node[1];
    path = path.slice(nibbles.length);
  }
  return undefined;
}
