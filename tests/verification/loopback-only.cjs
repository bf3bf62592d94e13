// Preloaded into Hardhat: it ends the process before any connection to another machine.
const net = require("node:net");

const { connect } = net.Socket.prototype;
net.Socket.prototype.connect = function (...args) {
  // Node passes its own calls as one array, whose first item is the options.
  const [first, second] = args.flat();
  const host = typeof first === "object" ? first.host : second;
  if (typeof host === "string" && !["127.0.0.1", "localhost"].includes(host)) {
    console.error(`left loopback: ${host}`);
    process.exit(70);
  }
  return connect.apply(this, args);
};
