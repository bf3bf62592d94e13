// Compares what a page shows with what was printed. Only `…` may differ, and it must stand for something:
//
// - in a string or a line, for letters, digits, dashes and colons, as of a hash or a date;
// - as the member `"…": "…"`, for an object's other members;
// - as the last item `"…"`, for a list's further items.

const MARK = "…";

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null && !Array.isArray(value);

/** Matches whole lines that follow each other. */
export function linesPattern(shown: string): RegExp {
  return new RegExp(`^${source(shown)}$`, "m");
}

/** `actual` with the marks of `shown` in place of what they stand for. It equals `shown` if the page is right. */
export function abridge(actual: unknown, shown: unknown): unknown {
  if (typeof actual === "string" && typeof shown === "string") {
    return new RegExp(`^${source(shown)}$`).test(actual) ? shown : actual;
  }
  if (Array.isArray(actual) && Array.isArray(shown)) {
    const isCut = shown.at(-1) === MARK && actual.length >= shown.length;
    const items = (isCut ? actual.slice(0, shown.length - 1) : actual).map((item, index) => abridge(item, shown[index]));
    return isCut ? [...items, MARK] : items;
  }
  if (isObject(actual) && isObject(shown)) {
    const mayLeaveOut = shown[MARK] === MARK;
    const members = Object.entries(actual).map(([key, value]) =>
      mayLeaveOut && !Object.hasOwn(shown, key) ? [MARK, MARK] : [key, abridge(value, shown[key])],
    );
    return Object.fromEntries(members);
  }
  return actual;
}

function source(shown: string): string {
  return shown.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll(MARK, "[\\w:-]+");
}
