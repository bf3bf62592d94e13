import { readOptions } from "../options.ts";

export const terms = readOptions("scale", {
  only: ["blocks,empty,database,prune,slots,pool,snapshots,crowd", "The parts"],
  factor: [10, "How many times the usual size the larger one is"],
  blocks: [100_000, "The usual length of a chain"],
  recipients: [0, "How many accounts its transfers go to, in place of a new one each time"],
  accounts: [100_000, "How many accounts the transfers of a chain in a database go to"],
  pruned: [100_000, "The usual length of a pruned chain"],
  history: [1000, "The blocks that a pruned chain keeps"],
  slots: [100_000, "The usual number of slots"],
  pool: [10_000, "The usual number of pooled transactions"],
  snapshots: [100_000, "The usual rounds of snapshot, send and revert"],
  steps: [1000, "The single requests in a timed stretch of blocks and slots"],
  clients: [64, "The crowd's clients, of which half send"],
  subscribers: [100, "The crowd's subscribers"],
  seconds: [60, "For how long the crowd uses each node"],
  hold: [false, "Exit with 1 if a goal is missed"],
});

export const bothSizes = (usual: number): [number, number] => [usual, usual * terms.factor];
