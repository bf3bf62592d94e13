// The types that the package exports as the namespace `Rpc`.
export * from "./blocks.js";
export * from "./calls.js";
export * from "./debugging.js";
export * from "./decoding.js";
export * from "./geth-traces.js";
export * from "./hex.js";
export * from "./listings.js";
export * from "./methods.js";
export * from "./node.js";
export * from "./otterscan.js";
export * from "./parity-traces.js";
export * from "./state.js";
export * from "./transactions.js";
