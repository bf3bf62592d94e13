// The replies of devnode_coverage and devnode_gasReport, which the npm package declares.
import type { Coverage, GasReport } from "../../../devnode/src/results/debugging.ts";

export type { Coverage, CoverageCount, FileCoverage, GasReport } from "../../../devnode/src/results/debugging.ts";

export type FileTallies = Coverage["files"][number];
/** What the rows of functions and of deployments share. */
export type GasRange = GasReport["functions" | "deployments"][number];
