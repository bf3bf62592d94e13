// The values that local variables have while each line of Locals.sol runs, in the order of execution.
import { readFileSync } from "node:fs";

/** Values by name. An integer is a number here, and a decimal string on the wire. */
export type Variables = Record<string, unknown>;

export interface Moment {
  line: number;
  /** The function or modifier. */
  name: string;
  /** How many calls of that function are open, this one included. */
  depth: number;
  variables: Variables;
  /** Whether this is the first moment of the call. */
  isEntry?: boolean;
}

export const LINES = readFileSync(new URL("solidity/Locals.sol", import.meta.url), "utf8").split("\n");

function lineOf(text: string): number {
  const found = LINES.flatMap((line, index) => (line.includes(text) ? [index + 1] : []));
  if (found.length !== 1) throw new Error(`"${text}" is on ${found.length} lines of Locals.sol`);
  return found[0];
}

/** The line of the brace that closes the block which opens on `line`. */
function endOf(line: number): number {
  const indent = LINES[line - 1].search(/\S/);
  return LINES.indexOf(`${" ".repeat(indent)}}`, line) + 1;
}

/** One call of a function or modifier. Each method adds the moments before and after what it describes. */
export class Activation {
  private readonly header: number;

  /** `results` are the named results. They join the variables after the stop on the header, where they are not yet on the stack. */
  constructor(
    readonly moments: Moment[],
    private readonly name: string,
    private variables: Variables,
    results: Variables = {},
    private readonly depth = 1,
  ) {
    this.header = lineOf(` ${LINES.some((line) => line.includes(`modifier ${name}(`)) ? "modifier" : "function"} ${name}(`);
    moments.push({ line: this.header, name, depth, variables, isEntry: true });
    this.variables = { ...variables, ...results };
    this.record(this.header);
  }

  /** A statement, which gives variables these values. `inside` runs the calls that it makes. */
  run(text: string | number, changes: Variables = {}, inside?: () => void): this {
    const line = typeof text === "number" ? text : lineOf(text);
    this.record(line);
    inside?.();
    this.variables = { ...this.variables, ...changes };
    return this.record(line);
  }

  /** A modifier's `_`. */
  placeholder(inside: () => void): this {
    return this.run(LINES.findIndex((line, index) => index >= this.header && line.trim() === "_;") + 1, {}, inside);
  }

  /** The end of a block, where these variables leave scope. */
  drop(...names: string[]): this {
    this.variables = Object.fromEntries(Object.entries(this.variables).filter(([name]) => !names.includes(name)));
    return this;
  }

  /** The return. Source maps put it on the header, where the variables of the body, `names`, may be in scope or not. */
  leave(...names: string[]): void {
    this.record(endOf(this.header)).record(this.header);
    this.drop(...names).record(endOf(this.header)).record(this.header);
  }

  private record(line: number): this {
    this.moments.push({ line, name: this.name, depth: this.depth, variables: this.variables });
    return this;
  }
}
