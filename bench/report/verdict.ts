// Wrong answers and missed goals, and the exit code that follows from them.

let [wrong, missed] = [0, 0];

export function reportWrong(where: string, error: unknown): void {
  wrong++;
  console.error(`error: ${where}: ${error instanceof Error ? error.message : String(error)}`);
}

/** The cell for a goal. A figure that is NaN meets none. */
export function goal(text: string, isMet: boolean): string {
  if (!isMet) missed++;
  return isMet ? text : `${text}, missed`;
}

export const atLeast = (value: number, least: number) => goal(`${least}×`, value >= least);
export const atMost = (value: number, most: number, unit = "×") => goal(`at most ${most}${unit}`, value <= most);

export function conclude(hold: boolean): never {
  if (hold && missed) console.error(`error: goals missed: ${missed}`);
  process.exit(wrong || (hold && missed) ? 1 : 0);
}
