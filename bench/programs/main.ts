// Heavy EVM programs through eth_call: on devnode's engine, on its plain revm, and on Anvil.
import { choose, readOptions, refuse } from "../options.ts";
import { NONE, figure, times } from "../report/figures.ts";
import { printSetting } from "../report/setting.ts";
import { printHead, printRow } from "../report/table.ts";
import { atLeast, conclude, reportWrong } from "../report/verdict.ts";
import { mean, median } from "../timing.ts";
import { TARGETS, measure, type Calls, type TargetName } from "./calls.ts";
import { readPrograms, type Program } from "./folder.ts";

const NAMES = Object.keys(TARGETS) as TargetName[];
/** A goal is for the geometric mean of the leads over Anvil. */
const TABLES = [
  { of: "repeated", caption: "Mean milliseconds of a repeated call", goal: 3 },
  { of: "first", caption: "Milliseconds of the first call on a fresh node", goal: 1 },
] as const;

type Samples = Record<TargetName, Calls[]>;

const options = readOptions(
  "programs",
  {
    only: ["", 'The programs, if not all. Each is NAME.json in FOLDER, with its "code" and "input" in hex'],
    rounds: [5, "How often the nodes take turns at a program; a cell is the median"],
    seconds: [1, "For how long the repeated calls are timed"],
    limit: [60, "The seconds after which a program on a node is given up"],
    hold: [false, "Exit with 1 if a goal is missed"],
  },
  "FOLDER",
);

function chosenPrograms(): [string, Program][] {
  try {
    const programs = readPrograms(options.operands[0] ?? "");
    const names = options.only ? choose(options.only, programs) : Object.keys(programs);
    return Object.entries(programs).filter(([name]) => names.includes(name));
  } catch (error) {
    refuse((error as Error).message);
  }
}

/** Gives nothing if a call fails or two outputs differ. */
async function compare(name: string, program: Program): Promise<Samples | undefined> {
  const samples: Samples = { devnode: [], revm: [], anvil: [] };
  for (let round = 0; round < options.rounds; round++) {
    for (const target of NAMES) {
      try {
        const calls = await measure(target, program, options);
        samples[target].push(calls);
        const ours = samples.devnode[0]?.output;
        if (calls.output !== ours) throw new Error(`the output is ${calls.output}, but devnode's was ${ours}`);
      } catch (error) {
        reportWrong(`${name}, on ${TARGETS[target].title}`, error);
        return undefined;
      }
    }
  }
  return samples;
}

const geometricMean = (ratios: number[]) => Math.exp(mean(ratios.map(Math.log)));

const programs = chosenPrograms();
await printSetting(["devnode", "anvil"]);
const results = new Map<string, Samples | undefined>();
for (const [name, program] of programs) results.set(name, await compare(name, program));

for (const { of, caption, goal } of TABLES) {
  const rounds = options.rounds > 1 ? `, as the median of ${options.rounds} rounds` : "";
  printHead(`${caption}${rounds}.`, "Program", ...NAMES.map((name) => TARGETS[name].title), "Lead over plain revm", "Lead over Anvil", "Goal");
  const leads: Record<"revm" | "anvil", number[]> = { revm: [], anvil: [] };
  for (const [name, samples] of results) {
    const cost = (target: TargetName) => (samples ? median(samples[target].map((calls) => calls[of])) : NaN);
    const [overRevm, overAnvil] = [cost("revm") / cost("devnode"), cost("anvil") / cost("devnode")];
    leads.revm.push(overRevm);
    leads.anvil.push(overAnvil);
    printRow(name, ...NAMES.map((target) => figure(cost(target))), times(overRevm, 2), times(overAnvil, 2), "");
  }
  const [overRevm, overAnvil] = [geometricMean(leads.revm), geometricMean(leads.anvil)];
  printRow("Geometric mean", ...NAMES.map(() => ""), times(overRevm, 2), times(overAnvil, 2), Number.isNaN(overAnvil) ? NONE : atLeast(overAnvil, goal));
}
conclude(options.hold);
