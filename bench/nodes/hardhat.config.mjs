// Not TypeScript, so that Hardhat's start-up time includes no compiler.
export default JSON.parse(process.env.BENCH_HARDHAT_CONFIG);
