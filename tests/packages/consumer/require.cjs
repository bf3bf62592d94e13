const devnode = require("devnode");

const deployAndCall = require(`./clients/${process.argv[2]}.cjs`);
deployAndCall(devnode.provider({ logging: { quiet: true } })).then(console.log);
