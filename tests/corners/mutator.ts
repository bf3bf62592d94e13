const MAX_WORD = `0x${"f".repeat(64)}`;
const ODD_VALUES = [null, true, -1, 0, 1.5, 2 ** 53, 1e80, "", "0x", "0x0", "0xffffffffffffffff", MAX_WORD, `${MAX_WORD}f`, "é𝄞", [], {}, [[]]];
const ODD_TEXTS = [..."[](),.\"\\ -é0f", "[]", "[0]", "[99999999999]", "1e999", "[]".repeat(5000), "(".repeat(5000), "[".repeat(5000)];

/** Makes small random changes to JSON values. One seed always gives the same changes. */
export class Mutator {
  constructor(private state: number) {}

  /** A copy of `value` that is changed in one place. */
  mutate(value: unknown): unknown {
    if (typeof value === "string" && this.below(3) > 0) {
      const letters = [...value];
      letters.splice(this.below(letters.length + 1), this.below(3), this.pick(ODD_TEXTS));
      return letters.join("");
    }
    const entries = typeof value === "object" && value ? Object.entries(value) : [];
    if (entries.length === 0 || this.below(12) === 0) return this.pick(ODD_VALUES);
    const index = this.below(entries.length);
    const [key, inner] = entries[index];
    const change = this.below(12);
    if (change === 0) entries.splice(index, 1);
    else entries[index] = change === 1 ? [String(this.mutate(key)), inner] : [key, this.mutate(inner)];
    return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  }

  private pick<T>(items: T[]): T {
    return items[this.below(items.length)];
  }

  private below(limit: number): number {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }
}
