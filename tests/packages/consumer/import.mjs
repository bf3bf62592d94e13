import devnode from "devnode";

const { default: deployAndCall } = await import(`./clients/${process.argv[2]}.cjs`);
console.log(await deployAndCall(devnode.provider({ logging: { quiet: true } })));
