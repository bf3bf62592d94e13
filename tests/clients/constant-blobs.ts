// Blobs whose KZG commitments and proofs follow from algebra, so that no trusted setup has to be loaded.
// A blob of equal field elements c is the constant polynomial c. Its commitment is c times the generator of G1.
// Every quotient of p(x) - c is zero, so each proof, of the blob or of a cell, is the point at infinity.
import { concat, pad, sha256, toHex, type Hex } from "viem";

const BLS_MODULUS = 0x73eda753299d7d483339d80809a1d80553bda402fffe5bfeffffffff00000001n;
const FIELD_ELEMENTS = 4096;

export const GENERATOR: Hex =
  "0x97f1d3a73197d7942695638c4fa9ac0fc3688c4f9774b905a14e3a3f171bac586c55e83ff97a1aeffb3af00adb22c6bb";
// A compressed point is negated by its third bit, the sign of y.
const MINUS_GENERATOR: Hex = `0xb7${GENERATOR.slice(4)}`;
export const INFINITY = pad("0xc0", { size: 48, dir: "right" });

function constantBlob(value: bigint, commitment: Hex) {
  const data = concat(Array<Hex>(FIELD_ELEMENTS).fill(toHex(value, { size: 32 })));
  return { data, commitment, versionedHash: `0x01${sha256(commitment).slice(4)}` as Hex };
}

export const BLOBS = [constantBlob(1n, GENERATOR), constantBlob(BLS_MODULUS - 1n, MINUS_GENERATOR)];
