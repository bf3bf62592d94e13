import { createHash } from "node:crypto";

/** A source of choices that depends only on its seed. */
export class Random {
  private draws = 0;

  constructor(private readonly seed: number) {}

  /** Returns an integer from `least` to `most`, both included. */
  between(least: number, most: number): number {
    const digest = createHash("sha256").update(`${this.seed}/${this.draws++}`).digest();
    return least + (digest.readUInt32BE() % (most - least + 1));
  }

  oneIn(count: number): boolean {
    return this.between(1, count) === 1;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)];
  }
}
