// Lists the cases whose line devnode gets wrong. An argument is a pattern that chooses builds: `npm run misses viaIR`.
import { SOLIDITY_BUILDS, VYPER_BUILDS, buildFile } from "./builds.ts";
import { isRight } from "./cases.ts";
import { findingsOfDevnode } from "./devnode.ts";

const pattern = new RegExp(process.argv[2] ?? "");
for (const build of [...SOLIDITY_BUILDS, ...VYPER_BUILDS].filter(({ name }) => pattern.test(name))) {
  const findings = await findingsOfDevnode(build);
  console.log(`${build.name}: ${findings.filter(isRight).length} of ${findings.length} right (${buildFile(build)})`);
  for (const { name, seen, marked } of findings.filter((finding) => !isRight(finding))) {
    console.log(`  ${name}: seen ${seen}, marked ${marked}`);
  }
}
