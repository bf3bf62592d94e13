// How a URL names what is debugged or profiled: `#/debug/HASH`, or `#/debug/call?to=…&data=…&block=…`.
import { isHash } from "./format.ts";
import type { Target } from "./node/debugging.ts";
import type { Route } from "./route.ts";

export function targetOf({ subject, query }: Route): Target | null {
  if (subject !== "call") return isHash(subject) ? subject : null;
  const [from, to, data, value] = ["from", "to", "data", "value"].map((name) => query.get(name) ?? undefined);
  return { call: { from, to, data, value }, block: query.get("block") ?? "latest" };
}

export function targetHref(page: "debug" | "profile", target: Target): string {
  if (typeof target === "string") return `#/${page}/${target}`;
  const given = Object.entries({ ...target.call, block: target.block }).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return `#/${page}/call?${new URLSearchParams(given)}`;
}
