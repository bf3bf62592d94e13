/** The dotted path of a field, devnode's value, and its peer's. `undefined` stands for a missing field. */
export type Difference = [path: string, devnode: unknown, peer: unknown];

export const isContainer = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

/** All that differs between two JSON values. */
export function differences(devnode: unknown, peer: unknown, path: string[] = []): Difference[] {
  if (!isContainer(devnode) || !isContainer(peer) || Array.isArray(devnode) !== Array.isArray(peer)) {
    return devnode === peer ? [] : [[path.join("."), devnode, peer]];
  }
  return Object.keys({ ...devnode, ...peer }).flatMap((key) => differences(devnode[key], peer[key], [...path, key]));
}
