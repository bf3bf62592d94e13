// The builds of Meter.sol, and the calls that its marks count.
import { readFileSync } from "node:fs";
import { SOLIDITY_BUILDS, type Build } from "../stack-traces/builds.ts";
import { inTests, type Call } from "./project.ts";

export const PATH = "contracts/Meter.sol";
export const SOURCE = readFileSync(inTests(`coverage/${PATH}`), "utf8");

export const BUILDS: Build[] = SOLIDITY_BUILDS.filter(({ version }) => version.startsWith("0.8.")).map((build) => ({
  ...build,
  name: `meter-${build.name}`,
  sources: { [PATH]: SOURCE },
}));
export const PLAIN = BUILDS.filter(({ isPlain }) => isPlain).at(-1)!;

export const CALLS: Call[] = [
  ["add(uint256)", 1],
  ["add(uint256)", 2],
  ["add(uint256)", 500],
  ["add(uint256)", 0, "fails"],
  ["add(uint256)", 2000, "fails"],
  ["sort(uint256)", 1],
  ["sort(uint256)", 2],
  ["sort(uint256)", 50],
  ["repeat(uint256)", 2],
  ["repeat(uint256)", 3],
  ["knock(uint256)", 1],
  ["knock(uint256)", 2],
  ["knock(uint256)", 0],
  ["audit(uint256)", 1],
  ["audit(uint256)", 9999, "fails"],
  ["clamp(uint256)", 1],
  ["clamp(uint256)", 2],
  ["clamp(uint256)", 9],
  ["total()"],
  [""],
];

export const FUNCTIONS = {
  "Bounds.capped": 3,
  "Bounds.unused": 0,
  "Gate.pass": 3,
  "Meter.constructor": 1,
  "Meter.locking": 2,
  "Meter.add": 5,
  "Meter.sort": 3,
  "Meter.repeat": 2,
  "Meter.knock": 3,
  "Meter.audit": 2,
  "Meter.clamp": 3,
  "Meter.reset": 0,
  "Meter.receive": 1,
};
