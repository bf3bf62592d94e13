// Reads the tests' results from what Mocha's `spec` reporter prints. Hardhat 3's reporter for node:test prints the same.
import { stripVTControlCharacters } from "node:util";

const MARKS = { passed: /^\s+[✔✓] (.*)/, failed: /^\s+\d+\) (.*)/, pending: /^\s+- (.*)/ };
export type Verdict = keyof typeof MARKS;
export type Results = Record<Verdict, string[]>;

/** A title loses its duration, and any long number in it, which a test may have drawn at random. */
const normalise = (title: string) => title.replace(/ \(\d+ms\)$/, "").replace(/0x[0-9a-f]{8,}|\d{10,}/gi, "…");

/** It throws unless the titles that it finds add up to the reporter's own counts. */
export function readResults(output: string): Results {
  const results: Results = { passed: [], failed: [], pending: [] };
  const stated = { passing: 0, failing: 0 };
  let isInList = true;
  for (const line of stripVTControlCharacters(output).split("\n")) {
    // A runner's summary is followed by its failures in detail, and perhaps by the next runner's list. The last
    // summary is of all runners.
    const [, total, word] = /^\s*(\d+) (passing|failing)\b/.exec(line) ?? [];
    if (word) stated[word as keyof typeof stated] = Number(total);
    isInList = !word && (isInList || /^Running .* tests$/.test(line));
    if (!isInList) continue;
    for (const [verdict, mark] of Object.entries(MARKS)) {
      const title = mark.exec(line)?.[1];
      if (title !== undefined) results[verdict as Verdict].push(normalise(title));
    }
  }
  if (results.passed.length + results.failed.length === 0) throw new Error("no test was seen to run under the spec reporter");
  if (results.passed.length !== stated.passing || results.failed.length !== stated.failing) {
    const seen = `${results.passed.length} passed and ${results.failed.length} failed`;
    throw new Error(`the output lists ${seen}, and its summary says ${stated.passing} and ${stated.failing}`);
  }
  return results;
}

/** The results that `ours` has more often than `theirs`, each as its verdict and title. */
export function surplus(ours: Results, theirs: Results): string[] {
  return Object.entries(ours).flatMap(([verdict, titles]) => {
    const left = Map.groupBy(theirs[verdict as Verdict], (title) => title);
    return titles.filter((title) => left.get(title)?.pop() === undefined).map((title) => `${verdict}: ${title}`);
  });
}
