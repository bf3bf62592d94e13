// One test file, because each has its own process, and a release is too slow to make for each.
import { describe } from "node:test";
import { testArchive } from "./archive.ts";
import { testCleanInstalls } from "./clean-installs.ts";
import { releaseAndInstall } from "./installed.ts";
import { testPlatforms } from "./platforms.ts";
import { testPlugin } from "./plugin.ts";
import { testRecipe } from "./recipe.ts";
import { testScript } from "./script.ts";
import { testTarball } from "./tarball.ts";
import { testWheel } from "./wheel.ts";

const installed = await releaseAndInstall();

describe("scripts/release", () => testScript(installed));
describe("the archive", () => testArchive(installed));
describe("the npm tarball", { concurrency: 2 }, () => testTarball(installed));
describe("the npm packages of the platforms", { concurrency: 2 }, () => testPlatforms(installed));
describe("the Hardhat plugin's tarball", () => testPlugin(installed));
describe("the wheel", () => testWheel(installed));
describe("scripts/check-release", { concurrency: 2 }, () => testCleanInstalls(installed));
describe("the shell recipe of docs/ci.md", () => testRecipe(installed));
