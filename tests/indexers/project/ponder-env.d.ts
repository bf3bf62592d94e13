// Gives Ponder's virtual modules the types of this project.
/// <reference types="ponder/virtual" />

declare module "ponder:internal" {
  const config: typeof import("./ponder.config.ts");
  const schema: typeof import("./ponder.schema.ts");
}

declare module "ponder:schema" {
  export const entry: (typeof import("./ponder.schema.ts"))["entry"];
}
