// One test file, because each has its own process, and a release is too slow to make for each.
import { describe } from "node:test";
import { testArchive } from "./archive.ts";
import { releaseAndInstall } from "./installed.ts";
import { testRecipe } from "./recipe.ts";
import { testScript } from "./script.ts";
import { testTarball } from "./tarball.ts";

const installed = await releaseAndInstall();

describe("scripts/release", () => testScript(installed));
describe("the archive", () => testArchive(installed));
describe("the npm tarball", { concurrency: 2 }, () => testTarball(installed));
describe("the shell recipe of docs/ci.md", () => testRecipe(installed));
