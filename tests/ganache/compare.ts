// Finds where two transcripts differ, other than as they are meant to.
import { isDeepStrictEqual } from "node:util";
import { differences, isContainer } from "../harness/differences.ts";
import type { Deviation } from "./deviations.ts";
import type { Transcript } from "./player.ts";

interface Difference {
  step: string;
  path: string;
  ganache: unknown;
  devnode: unknown;
}

function covers({ step, path }: Deviation, found: Difference): boolean {
  return step === found.step && (path === "" || `${found.path}.`.startsWith(`${path}.`));
}

function valueAt(reply: unknown, path: string): unknown {
  const keys = path.split(".").filter(Boolean);
  return keys.reduce((value, key) => (isContainer(value) ? value[key] : undefined), reply);
}

function show(value: unknown): string {
  const text = JSON.stringify(value) ?? "absent";
  return text.length > 240 ? `${text.slice(0, 240)}…` : text;
}

/** One line for each difference that is not listed, and for each listed one that is not as the list says. */
export function listProblems(ganache: Transcript, devnode: Transcript, deviations: Deviation[]): string[] {
  const steps = new Set([...ganache.keys(), ...devnode.keys()]);
  const found = [...steps].flatMap((step) =>
    differences(devnode.get(step), ganache.get(step)).map(([path, devnode, ganache]) => ({ step, path, ganache, devnode })),
  );
  const problems = found
    .filter((difference) => !deviations.some((deviation) => covers(deviation, difference)))
    .map((it) => `[${it.step}] ${it.path}: ganache ${show(it.ganache)}, devnode ${show(it.devnode)}`);

  for (const deviation of deviations.filter(({ step }) => ganache.has(step))) {
    const { step, path, reason, instead } = deviation;
    const ours = valueAt(devnode.get(step), path);
    if (!found.some((difference) => covers(deviation, difference))) {
      problems.push(`[${step}] ${path}: listed as a deviation, but both give ${show(ours)}. ${reason}`);
    } else if (instead !== undefined && !isDeepStrictEqual(ours, instead)) {
      problems.push(`[${step}] ${path}: should be ${show(instead)}, devnode ${show(ours)}. ${reason}`);
    }
  }
  return problems;
}
