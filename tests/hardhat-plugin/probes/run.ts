// Runs inside a Hardhat script. It puts every probe to a network of its own, and writes the answers to the file in ANSWERS.
import { writeFileSync } from "node:fs";
import { behaviours } from "./behaviours.ts";
import { Chain, type Artifact, type Probe, type Provider } from "./chain.ts";
import { options } from "./options.ts";

export interface Answer {
  answer?: unknown;
  /** The same probe's answer on a network with the default config. */
  withoutOption?: unknown;
  error?: string;
}

export function probesFor(major: number, upstream: string): (Probe & { isOption: boolean })[] {
  const all = [
    ...options(upstream).map((probe) => ({ ...probe, isOption: true })),
    ...behaviours(upstream).map((probe) => ({ ...probe, isOption: false })),
  ];
  return all.filter(({ only = major }) => only === major);
}

/** `open` starts a network with a config, and returns its provider and the artifact of `Shop`. */
export async function runProbes(major: number, open: (config: object) => Promise<{ provider: Provider; artifact: Artifact }>) {
  const { ANSWERS, UPSTREAM, HARDHAT_DEVNODE } = process.env as Record<string, string>;

  async function ask({ probe }: Probe, config: object): Promise<unknown> {
    const { provider, artifact } = await open(config);
    const chain = new Chain(provider, artifact);
    let answer: unknown;
    await chain.printed(async () => (answer = await probe(chain, config)));
    return answer;
  }

  const client = await ask({ name: "client", probe: (chain) => chain.rpc("web3_clientVersion") }, {});
  const answers: Record<string, Answer> = { client: { answer: client } };
  for (const probe of probesFor(major, UPSTREAM)) {
    try {
      const answer = await ask(probe, probe.config ?? {});
      answers[probe.name] = { answer, withoutOption: probe.isOption && HARDHAT_DEVNODE === "on" ? await ask(probe, {}) : undefined };
    } catch (error) {
      answers[probe.name] = { error: (error as Error).stack };
    }
  }
  writeFileSync(ANSWERS, JSON.stringify(answers));
}
