import { artifacts, network } from "hardhat";

const { runProbes } = await import(process.env.PROBES);
const artifact = await artifacts.readArtifact("Shop");

await runProbes(3, async ({ chainType, ...override }) => {
  const { provider } = await network.create({ chainType, override });
  return { provider, artifact };
});
process.exit();
