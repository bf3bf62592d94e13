/* global document, location */
// A button for each action. The query names the node, and may give a mnemonic, in which case the page signs.
import { ContractFactory, JsonRpcProvider, Wallet, WebSocketProvider } from "./ethers.mjs";

// By default ethers reuses a reply for 250 ms, which is many blocks on a node that mines at once.
const OPTIONS = { cacheTimeout: -1, pollingInterval: 20 };

const query = new URLSearchParams(location.search);
const url = query.get("node");
const { abi, bytecode } = await (await fetch("Counter.json")).json();

let provider;
let signer;
let counter;
let receipt;

/** Asks for a block without ethers, which would keep retrying a node that refuses the page. */
async function mineWithPost(options) {
  await fetch(url, { method: "POST", body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "evm_mine", params: [] }), ...options });
  return "sent";
}

const ACTIONS = {
  async connect() {
    provider = new (url.startsWith("ws") ? WebSocketProvider : JsonRpcProvider)(url, undefined, OPTIONS);
    signer = query.has("mnemonic") ? Wallet.fromPhrase(query.get("mnemonic"), provider) : await provider.getSigner(0);
    return signer.address;
  },
  async deploy() {
    counter = await (await new ContractFactory(abi, bytecode, signer).deploy(7)).waitForDeployment();
    return counter.target;
  },
  async add() {
    receipt = await (await counter.add(5)).wait();
    return receipt.hash;
  },
  read: () => counter.count(),
  fail: () => counter.failWithReason(),
  async watch() {
    await counter.on("Added", (by, amount, total) => append("ol", "li", `${by} added ${amount}, making ${total}`));
    // The subscription's request went first, so it is in place once this one is answered.
    await provider.send("eth_chainId", []);
    return "watching";
  },
  // Remix's debugger steps through the struct logs.
  async debug() {
    const { structLogs } = await provider.send("debug_traceTransaction", [receipt.hash, { disableStorage: true, fullStorage: false }]);
    return structLogs.map(({ op }) => op).filter((op) => /^(SSTORE|LOG\d|RETURN)$/.test(op)).join(" ");
  },
  // The Fetch standard sends a preflight before a JSON body, and none before plain text.
  "mine with JSON": () => mineWithPost({ headers: { "content-type": "application/json" } }),
  "mine with plain text": () => mineWithPost({ mode: "no-cors" }),
  "open a socket": () =>
    new Promise((resolve, reject) => {
      const socket = new WebSocket(url.replace("http", "ws"));
      socket.onopen = () => resolve("open");
      socket.onerror = () => reject(new Error("the socket did not open"));
    }),
};

function append(parent, tag, textContent) {
  return document.querySelector(parent).appendChild(Object.assign(document.createElement(tag), { textContent }));
}

const output = document.querySelector("output");
for (const [name, action] of Object.entries(ACTIONS)) {
  append("main", "button", name).onclick = async () => {
    output.textContent = "";
    output.textContent = await action().catch((error) => `failed: ${error.reason ?? error.message}`);
  };
}
