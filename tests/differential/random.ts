import { createHash } from "node:crypto";

/** Makes choices that depend on the seed alone. */
export class Random {
  private draws = 0;

  constructor(private readonly seed: string) {}

  below(bound: number): number {
    return createHash("sha256").update(`${this.seed}/${this.draws++}`).digest().readUInt32BE() % bound;
  }

  pick<const T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }
}
