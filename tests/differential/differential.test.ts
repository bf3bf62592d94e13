// Plays random requests, under random settings, to each peer and to devnode in that peer's dialect.
// SEED names other seeds to play, with commas between them.
import { describe, test } from "node:test";
import { play } from "./play.ts";

const count = (length: number) => Array.from({ length }, (_, index) => index);

const SEEDS = process.env.SEED?.split(",") ?? count(24).map(String);
const STEPS = count(50);

for (const dialect of ["anvil", "ganache", "hardhat"] as const) {
  describe(`devnode agrees with ${dialect}`, () => {
    for (const seed of SEEDS) test(`on seed ${seed}`, () => play(dialect, seed, STEPS));
  });
}
