// Built from packages/explorer by npm run build. Do not edit.

// src/format.ts
var ADDRESS = /^0x[0-9a-f]{40}$/i;
var HASH = /^0x[0-9a-f]{64}$/i;
var isAddress = (text) => ADDRESS.test(text);
var isHash = (text) => HASH.test(text);
var isBlockNumber = (text) => /^(\d{1,19}|0x[0-9a-f]{1,16})$/i.test(text);
var quantity = (value) => `0x${BigInt(value).toString(16)}`;
var grouped = (value) => BigInt(value).toLocaleString("en-US");
var counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
var shortHex = (hex) => hex.length > 14 ? `${hex.slice(0, 8)}…${hex.slice(-4)}` : hex;
var clipped = (text, length) => text.length > length ? `${text.slice(0, length)}…` : text;
var byteCount = (hex) => counted((hex.length - 2) / 2, "byte");
var fileName = (path) => path.slice(path.lastIndexOf("/") + 1);
var messageOf = (error) => String(error?.message ?? error);
var percent = (part, whole) => `${(Math.floor(part * 1e3 / (whole || 1)) / 10).toFixed(1)}%`;
function decimal(amount2, decimals) {
  const [size, unit] = [amount2 < 0n ? -amount2 : amount2, 10n ** BigInt(decimals)];
  const fraction = (size % unit).toString().padStart(decimals, "0").replace(/0+$/, "");
  return `${amount2 < 0n ? "−" : ""}${grouped(size / unit)}${fraction && "."}${fraction}`;
}
var ether = (wei) => `${decimal(BigInt(wei), 18)} ETH`;
var gwei = (wei) => `${decimal(BigInt(wei), 9)} gwei`;
var roughEther = (wei) => ether(wei).replace(/^([1-9][\d,]*\.\d{6})\d+/, "$1…");
function parseEther(text) {
  const match = /^(?=\.?\d)(\d*)(?:\.(\d{0,18}))?$/.exec(text.trim());
  if (!match) throw new Error("The amount must be a number of ether, such as 1.5, with at most 18 decimals.");
  return quantity(`${match[1] ?? ""}${(match[2] ?? "").padEnd(18, "0")}`);
}
function dateTime(timestamp) {
  const date = new Date(Number(timestamp) * 1e3);
  return Number.isNaN(date.getTime()) ? `${grouped(timestamp)} s` : date.toISOString().replace("T", " ").replace(".000Z", " UTC");
}
function visible(text) {
  return text.replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`);
}

// src/node/socket.ts
var FIRST_RETRY_MS = 250;
var LAST_RETRY_MS = 3e3;
var Disconnected = class extends Error {
  constructor() {
    super("The node is not connected.");
  }
};
var rpcUrl = location.origin + location.pathname.replace(/\/$/, "");
var waiting = /* @__PURE__ */ new Map();
var socket;
var lastId = 0;
var changes = 0;
var changeCount = () => changes;
function rpc(method, ...params) {
  if (socket?.readyState !== WebSocket.OPEN) return Promise.reject(new Disconnected());
  const id = ++lastId;
  socket.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
  return new Promise((resolve, reject) => waiting.set(id, { resolve: (result) => resolve(result), reject }));
}
async function orRefusal(request) {
  try {
    return { reply: await request, refusal: "" };
  } catch (error) {
    if (error instanceof Disconnected) throw error;
    return { reply: null, refusal: messageOf(error) };
  }
}
var optional = async (request) => (await orRefusal(request)).reply;
function settle(id, { result, error }) {
  const request = waiting.get(id);
  waiting.delete(id);
  if (error) request?.reject(new Error(error.message));
  else request?.resolve(result);
}
function connect(listener, retryMs = FIRST_RETRY_MS) {
  socket = new WebSocket(rpcUrl.replace(/^http/, "ws"));
  function onChange() {
    changes++;
    listener.onChange();
  }
  socket.onopen = () => {
    retryMs = FIRST_RETRY_MS;
    listener.onConnection(true);
    rpc("eth_subscribe", "changes").then(onChange, onChange);
  };
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    if (message.method === "eth_subscription") onChange();
    else if (message.id !== void 0) settle(message.id, message);
  };
  socket.onclose = () => {
    for (const { reject } of waiting.values()) reject(new Disconnected());
    waiting.clear();
    listener.onConnection(false);
    setTimeout(() => connect(listener, Math.min(retryMs * 2, LAST_RETRY_MS)), retryMs);
  };
}

// src/node/standard.ts
function getBlock(id) {
  return isHash(String(id)) ? rpc("eth_getBlockByHash", id, false) : rpc("eth_getBlockByNumber", quantity(id), false);
}
var getTransaction = (hash) => rpc("eth_getTransactionByHash", hash);
var getReceipt = (hash) => rpc("eth_getTransactionReceipt", hash);
var getMetadata = () => rpc("anvil_metadata");

// src/node/recording.ts
var INSTRUCTIONS_PER_PAGE = 200;
function rememberingLast(read3) {
  let last;
  return async (...params) => {
    const key = JSON.stringify([changeCount(), params]);
    if (last?.key !== key) last = { key, reply: await read3(...params) };
    return last.reply;
  };
}
var readRecording = rememberingLast((target) => rpc("devnode_debugOpen", target));
var readProfile = rememberingLast((target) => rpc("devnode_gasProfile", target));
var isTransaction = rememberingLast(async (target) => typeof target === "string" && await getTransaction(target) !== null);
var readPage = rememberingLast((target, from) => rpc("devnode_debugSteps", target, from, INSTRUCTIONS_PER_PAGE));
var readInstructions = (target, step) => readPage(target, step - step % INSTRUCTIONS_PER_PAGE);

// src/route.ts
function currentRoute() {
  const [path = "", query] = location.hash.replace(/^#\/?/, "").split("?");
  const [page = "", subject = ""] = path.split("/");
  return { page, subject, query: new URLSearchParams(query) };
}
function withParameters(route, changes2) {
  const query = new URLSearchParams(route.query);
  for (const [name, value] of Object.entries(changes2)) {
    if (value === null) query.delete(name);
    else query.set(name, String(value));
  }
  const [path, search] = [[route.page, route.subject].filter(Boolean).join("/"), query.toString()];
  return search ? `#/${path}?${search}` : `#/${path}`;
}
var withParameter = (route, name, value) => withParameters(route, { [name]: value });
function countParameter(route, name) {
  const text = route.query.get(name) ?? "";
  return /^\d{1,15}$/.test(text) ? Number(text) : void 0;
}

// src/target.ts
function targetOf({ subject, query }) {
  if (subject !== "call") return isHash(subject) ? subject : null;
  const [from, to, data, value] = ["from", "to", "data", "value"].map((name) => query.get(name) ?? void 0);
  return { call: { from, to, data, value }, block: query.get("block") ?? "latest" };
}
function targetHref(page, target) {
  if (typeof target === "string") return `#/${page}/${target}`;
  const given = Object.entries({ ...target.call, block: target.block }).filter((entry) => entry[1] !== void 0);
  return `#/${page}/call?${new URLSearchParams(given)}`;
}

// src/debugger/breakpoints.ts
var linesByText = /* @__PURE__ */ new Map();
var breakpointLines = ({ text }) => linesByText.get(text) ?? /* @__PURE__ */ new Set();
function toggleBreakpoint({ text }, line) {
  const lines = linesByText.get(text) ?? /* @__PURE__ */ new Set();
  if (!lines.delete(line)) lines.add(line);
  linesByText.set(text, lines);
}
function breakpointsIn(sources) {
  return sources.flatMap((source) => [...breakpointLines(source)].sort((a, b) => a - b).map((line) => ({ source: source.id, line })));
}

// src/debugger/position.ts
function stepOf(route, { steps, failedStep, firstStep }) {
  return Math.min(countParameter(route, "step") ?? failedStep ?? firstStep, steps - 1);
}
function stepHref(route, step, frame = 0) {
  return withParameters(route, { step, frame: frame || null, source: null, line: null });
}
async function readPosition(route, target, recording) {
  const step = stepOf(route, recording);
  const innermost = await rpc("devnode_debugState", target, step);
  const frameIndex = Math.max(Math.min(countParameter(route, "frame") ?? 0, innermost.frames.length - 1), 0);
  const frame = innermost.frames[frameIndex];
  const [state, instructions] = await Promise.all([
    frameIndex > 0 ? rpc("devnode_debugState", target, step, frameIndex) : innermost,
    readInstructions(target, frame?.step ?? step)
  ]);
  const withId = (wanted) => recording.sources.find(({ id }) => id === wanted);
  const source = withId(countParameter(route, "source")) ?? withId(frame?.place?.source);
  return { route, target, recording, state: { ...state, step }, frame, frameIndex, source, instructions };
}

// src/debugger/commands.ts
var MOTIONS = [
  { key: "n", motion: "over", label: "Over" },
  { key: "s", motion: "into", label: "Into" },
  { key: "o", motion: "out", label: "Out" },
  { key: "i", motion: "instruction", label: "Opcode" },
  { key: "c", motion: "continue", label: "Continue" }
];
function move(motion) {
  return async ({ route, target, recording, state }, backwards) => {
    const { step } = await rpc("devnode_debugMove", target, state.step, { motion, backwards, breakpoints: breakpointsIn(recording.sources) });
    return stepHref(route, step);
  };
}
function chooseFrame(outwards) {
  return ({ route, state, frameIndex }) => state.frames[frameIndex + outwards] && stepHref(route, state.step, frameIndex + outwards);
}
function pickedLine({ route, frame, source }) {
  return countParameter(route, "line") ?? (frame?.place?.source === source?.id ? frame?.place?.line : void 0);
}
function pickLine(downwards) {
  return (position) => {
    const [lines, from] = [position.source?.lines.toSorted((a, b) => a - b) ?? [], pickedLine(position) ?? 0];
    const line = downwards ? lines.find((line2) => line2 > from) : lines.findLast((line2) => line2 < from);
    return line === void 0 ? void 0 : withParameters(position.route, { line });
  };
}
function breakAt(line) {
  return (position) => {
    const chosen = line ?? pickedLine(position);
    if (chosen !== void 0 && position.source?.lines.includes(chosen)) toggleBreakpoint(position.source, chosen);
    return void 0;
  };
}
var showRaw = (raw) => ({ route }) => withParameters(route, { raw });
var COMMANDS = new Map([
  ...MOTIONS.map(({ key, motion }) => [key, move(motion)]),
  ["a", ({ route, recording }) => stepHref(route, recording.firstStep)],
  ["e", ({ route, recording }) => stepHref(route, recording.steps - 1)],
  ["r", ({ route, recording: { failedStep } }) => failedStep === null ? void 0 : stepHref(route, failedStep)],
  ["u", chooseFrame(1)],
  ["d", chooseFrame(-1)],
  ["j", pickLine(true)],
  ["k", pickLine(false)],
  ["b", breakAt()],
  ["1", showRaw("stack")],
  ["2", showRaw("memory")],
  ["3", showRaw("storage")]
]);

// src/debugger/input.ts
var LEAST_REPEAT_MS = 60;
function listenToDebugger({ redraw, report }) {
  let queue = Promise.resolve();
  let waiting2 = 0;
  let lastKeyTime = 0;
  async function run(command, backwards) {
    const [route, from] = [currentRoute(), location.hash];
    const target = route.page === "debug" && targetOf(route);
    if (!target) return;
    const href = await command(await readPosition(route, target, await readRecording(target)), backwards);
    if (location.hash !== from) return;
    if (href) history.replaceState(null, "", href);
    await redraw();
  }
  function enqueue(command, backwards = false) {
    if (!command) return;
    waiting2++;
    queue = queue.then(() => run(command, backwards)).catch(report).finally(() => waiting2--);
  }
  document.addEventListener("keydown", (event) => {
    const { target, key, shiftKey, repeat, timeStamp } = event;
    const typing = target instanceof HTMLInputElement && target.type !== "range";
    const command = COMMANDS.get(key.toLowerCase());
    if (!command || typing || event.ctrlKey || event.metaKey || event.altKey || !document.querySelector(".debugger")) return;
    event.preventDefault();
    if (repeat && (waiting2 > 0 || timeStamp - lastKeyTime < LEAST_REPEAT_MS)) return;
    lastKeyTime = timeStamp;
    enqueue(command, shiftKey);
  });
  document.addEventListener("click", ({ target }) => {
    const button2 = target instanceof Element ? target.closest(".debugger button") : null;
    const { command, backwards, breakpoint } = button2?.dataset ?? {};
    if (breakpoint) enqueue(breakAt(Number(breakpoint)));
    else if (command) enqueue(COMMANDS.get(command), backwards !== void 0);
  });
  document.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement && target.matches(".timeline input"))) return;
    const step = target.valueAsNumber;
    enqueue(({ route }) => stepHref(route, step));
  });
}

// src/ui/dom.ts
function nodes(child) {
  if (Array.isArray(child)) return child.flatMap(nodes);
  if (!child) return [];
  return [typeof child === "string" ? document.createTextNode(visible(child)) : child];
}
function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== void 0 && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...nodes(children));
  return element;
}
var span = (kind, ...children) => h("span", { class: kind }, children);

// src/ui/patch.ts
function keyed(key, element) {
  element.dataset.key = key;
  return element;
}
function kept(key, element) {
  element.dataset.kept = "";
  return keyed(key, element);
}
var identity = (node) => node instanceof HTMLElement ? `${node.nodeName} ${node.dataset.key ?? ""}` : node.nodeName;
function patch(parent, content) {
  const unmatched = /* @__PURE__ */ new Map();
  for (const child of parent.childNodes) {
    const alike = unmatched.get(identity(child));
    if (alike) alike.push(child);
    else unmatched.set(identity(child), [child]);
  }
  const children = nodes(content).map((fresh) => {
    const old = unmatched.get(identity(fresh))?.shift();
    if (old) update(old, fresh);
    return old ?? fresh;
  });
  for (const child of [...unmatched.values()].flat()) child.remove();
  let next = parent.firstChild;
  for (const child of children) {
    if (child === next) next = next.nextSibling;
    else parent.insertBefore(child, next);
  }
}
function update(old, fresh) {
  if (!(old instanceof HTMLElement && fresh instanceof HTMLElement)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
  } else if (old.dataset.kept === void 0) {
    updateAttributes(old, fresh);
    patch(old, [...fresh.childNodes]);
  }
}
function updateAttributes(old, fresh) {
  for (const name of /* @__PURE__ */ new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === old.getAttribute(name)) continue;
    if (value === null) old.removeAttribute(name);
    else if (name === "style") old.style.cssText = value;
    else old.setAttribute(name, value);
  }
}

// src/ui/layout.ts
var heading = (title, ...beside) => h("div", { class: "heading" }, h("h1", {}, title), beside);
var note = (...text) => h("p", { class: "note" }, text);
var columns = (...cards) => h("div", { class: "columns" }, cards);
var badge = (tone, text) => span(`badge ${tone}`, text);
function card(title, ...content) {
  return keyed(title, h("section", { class: "card", "aria-label": title }, h("h2", {}, title), content));
}
var panel = (...content) => h("div", { class: "card" }, content);
function titledPane(name, top, ...content) {
  return keyed(name, h("section", { class: "card titled", "aria-label": name }, h("div", { class: "top" }, top), content));
}
function facts(entries) {
  const shown2 = Object.entries(entries).filter(([, value]) => value);
  return h("dl", { class: "facts" }, shown2.map(([label2, value]) => keyed(label2, h("div", {}, h("dt", {}, label2), h("dd", {}, value)))));
}
function rawBytes(label2, hex) {
  return h("details", { class: "raw" }, h("summary", {}, label2, " ", span("muted", byteCount(hex))), h("pre", { tabindex: "0" }, hex));
}
function bar(share2, start = 0) {
  const fill = span("fill");
  fill.style.width = `${share2 * 100}%`;
  fill.style.marginLeft = `${start * 100}%`;
  return h("span", { class: "bar", "aria-hidden": "true" }, share2 > 0 && fill);
}

// src/shell/search.ts
async function destination(query) {
  const number = query.replaceAll(",", "");
  if (isBlockNumber(number)) return `#/block/${BigInt(number)}`;
  const hex = query.toLowerCase().replace(/^(0x)?/, "0x");
  if (isAddress(hex)) return `#/address/${hex}`;
  if (!isHash(hex)) return null;
  return await getBlock(hex).catch(() => null) ? `#/block/${hex}` : `#/tx/${hex}`;
}
function searchForm() {
  const input = h("input", { type: "search", "aria-label": "Search", "aria-keyshortcuts": "/", placeholder: "Hash, address or block", spellcheck: "false" });
  const complaint = h("output");
  const form = h("form", { class: "search", role: "search" }, input, h("kbd", { "aria-hidden": "true" }, "/"), complaint);
  async function search() {
    const hash = await destination(input.value.trim());
    complaint.textContent = hash ? "" : "Give a hash, an address or a block number.";
    if (!hash) return;
    input.value = "";
    input.blur();
    location.hash = hash;
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void search();
  });
  for (const type of ["input", "blur"]) input.addEventListener(type, () => complaint.replaceChildren());
  document.addEventListener("keydown", (event) => {
    const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
    if (event.key !== "/" || typing || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    input.focus();
  });
  return form;
}

// src/shell/theme.ts
var STORAGE_KEY = "devnode-theme";
var systemIsDark = matchMedia("(prefers-color-scheme: dark)");
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}
function themeButton() {
  const button2 = h("button", { type: "button", class: "theme", "aria-label": "Dark theme", title: "Switch between light and dark" });
  let chosen = withStorage((storage2) => storage2.getItem(STORAGE_KEY));
  const isDark = () => chosen ? chosen === "dark" : systemIsDark.matches;
  function apply() {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    button2.ariaPressed = String(isDark());
  }
  button2.addEventListener("click", () => {
    const theme = isDark() ? "light" : "dark";
    chosen = theme;
    withStorage((storage2) => storage2.setItem(STORAGE_KEY, theme));
    apply();
  });
  systemIsDark.addEventListener("change", apply);
  apply();
  return button2;
}

// src/shell/header.ts
var SECTIONS = [
  ["Overview", [""]],
  ["Accounts", ["accounts"]],
  ["Blocks", ["blocks", "block"]],
  ["Transactions", ["transactions", "tx", "debug", "profile"]],
  ["Events", ["events"]],
  ["Pool", ["pool"]],
  ["Reports", ["coverage", "gas-report"]],
  ["Controls", ["controls"]]
];
var sections = h("nav", { "aria-label": "Sections" });
var chainState = span("chain");
var connection = h("span", { class: "connection", role: "status" }, "Connecting");
var branch = /^\/branch\/([^/]+)/.exec(location.pathname)?.[1];
var brand = h("a", { class: "brand", href: "#/" }, "devnode", branch && span("tag", branch));
var header = h("header", {}, h("div", {}, brand, sections, searchForm(), span("state", chainState, connection), themeButton()));
function showSection(page) {
  patch(sections, SECTIONS.map(([label2, pages]) => h("a", { href: `#/${pages[0]}`, "aria-current": pages.includes(page) && "page" }, label2)));
}
function showChain({ head, mining }) {
  patch(chainState, [!mining && badge("waiting", "Paused"), span("muted", `Block ${grouped(head.number)}`)]);
}
function showConnection(open) {
  connection.className = open ? "connection open" : "connection closed";
  patch(connection, open ? "Live" : "Reconnecting");
}
function skipButton(target) {
  const button2 = h("button", { class: "skip", type: "button" }, "Skip to content");
  button2.addEventListener("click", () => target.focus());
  return button2;
}

// src/node/chain.ts
var NAMED_ACCOUNTS = 100;
var accounts = [];
async function readChain() {
  const [id, head, mining, pool, wallet] = await Promise.all([
    rpc("eth_chainId"),
    rpc("eth_getBlockByNumber", "latest", false),
    rpc("eth_mining"),
    rpc("txpool_status"),
    optional(rpc("devnode_accounts", { offset: 0, limit: NAMED_ACCOUNTS }))
  ]);
  accounts = wallet?.items.map(({ address }) => address) ?? [];
  return { id, head, mining, pooled: Number(pool.pending) + Number(pool.queued), accounts };
}
function accountName(address) {
  const index = accounts.indexOf(address.toLowerCase());
  return index < 0 ? null : `account ${index}`;
}

// src/node/history.ts
var MOST_REQUESTS = 5;
async function read(method, { address, before, limit }) {
  const items = [];
  let next = before ?? null;
  for (let request = 0; request < MOST_REQUESTS && items.length < limit; request++) {
    const page = await rpc(method, { address, before: next ?? void 0, limit: limit - items.length });
    items.push(...page.items);
    next = page.next;
    if (next === null) break;
  }
  return { items, next };
}
var readTransactions = (query) => read("devnode_transactions", query);
var readEvents = (query) => read("devnode_events", query);

// src/ui/pager.ts
var PAGE_SIZE = 25;
function pager(summary2, links) {
  if (!Object.values(links).some(Boolean)) return null;
  const anchors = Object.entries(links).map(([label2, href]) => keyed(label2, h("a", { class: "button", href }, label2)));
  return h("nav", { class: "pager", "aria-label": "Pages" }, span("muted", summary2), anchors);
}
function offsetPager(route, name, total, size = PAGE_SIZE) {
  const offset = countParameter(route, name) ?? 0;
  const end = Math.min(offset + size, total);
  const previous = Math.min(offset, total) - size;
  return pager(offset < total ? `${grouped(offset + 1)}–${grouped(end)} of ${grouped(total)}` : "", {
    Previous: offset > 0 && withParameter(route, name, previous > 0 ? previous : null),
    Next: end < total && withParameter(route, name, end)
  });
}
function cursorPager(route, next) {
  return pager("", {
    Newest: route.query.has("before") && withParameter(route, "before", null),
    Older: next !== null && withParameter(route, "before", next)
  });
}
function paged(route, name, items, draw2) {
  const size = PAGE_SIZE * 2;
  const offset = countParameter(route, name) ?? 0;
  return [draw2(items.slice(offset, offset + size)), offsetPager(route, name, items.length, size)];
}

// src/ui/table.ts
function table({ items, columns: columns2, key, empty = "None." }) {
  if (items.length === 0) return note(empty);
  const row = (item) => keyed(key?.(item) ?? "", h("tr", {}, columns2.map(({ cell, kind }) => h("td", { class: kind }, cell(item)))));
  const titles = h("tr", {}, columns2.map(({ title, kind }) => h("th", { scope: "col", class: kind }, title)));
  return h("div", { class: "scroller" }, h("table", {}, h("thead", {}, titles), h("tbody", {}, items.map(row))));
}

// src/parts/links.ts
var blockLink = (number) => h("a", { href: `#/block/${BigInt(number)}` }, grouped(number));
var transactionLink = (hash) => h("a", { class: "code", href: `#/tx/${hash}`, title: hash }, shortHex(hash));
var debugLink = (target) => h("a", { class: "debug", href: targetHref("debug", target) }, "Debug");
function addressLink(address, name) {
  const label2 = name ?? accountName(address);
  return h("a", { class: label2 ? "name" : "code", href: `#/address/${address}`, title: address }, label2 ?? shortHex(address));
}
function fullAddressLink(address, name) {
  const label2 = name ?? accountName(address);
  return [h("a", { class: "code", href: `#/address/${address}` }, address), label2 && [" ", span("tag", label2)]];
}

// src/parts/values.ts
var LONGEST_SUMMARY = 240;
var FIRST_MEMBERS = 20;
var MOST_MEMBERS = 1e3;
function summary(text) {
  const short = clipped(text, LONGEST_SUMMARY);
  const name = /^(new )?[\w$.]+(?=[({])/.exec(short)?.[0] ?? "";
  return span("code summary", name && h("b", {}, name), short.slice(name.length));
}
var scalar = (text) => isAddress(text) ? addressLink(text) : span("code", text);
function members(entries) {
  return h("dl", { class: "members" }, entries.map(([key, value]) => [h("dt", {}, scalar(key)), h("dd", {}, nested(value))]));
}
function nested(value) {
  if (typeof value !== "object") return scalar(String(value));
  const entries = Object.entries(value);
  if (entries.length === 0) return span("muted", Array.isArray(value) ? "empty" : "no keys seen");
  const rest = entries.slice(FIRST_MEMBERS, MOST_MEMBERS);
  return [
    members(entries.slice(0, FIRST_MEMBERS)),
    rest.length > 0 && h("details", {}, h("summary", {}, `${grouped(rest.length)} more`), members(rest)),
    entries.length > MOST_MEMBERS && span("muted", `${grouped(entries.length - MOST_MEMBERS)} are not shown`)
  ];
}
function paramValue({ type, value, text }) {
  if (typeof value === "object") return nested(value);
  if (type === "string") return span("code long", `"${value}"`);
  if (type.startsWith("bytes")) return span("code long", String(value));
  if (typeof value === "string" && isAddress(value)) return fullAddressLink(value, text.startsWith("0x") ? null : text);
  return span("code long", text);
}
function paramTable(params) {
  return table({
    items: params,
    columns: [
      { title: "Name", cell: ({ name }) => span("code", name) },
      { title: "Type", cell: ({ type }) => span("code muted", type) },
      { title: "Value", cell: paramValue, kind: "wide" }
    ]
  });
}

// src/parts/events.ts
function eventFields({ arguments: params, topics, data }) {
  const fields = params ? params.map((param, index) => [param.name || String(index), paramValue(param)]) : [...topics.map((topic, index) => [`topic ${index}`, span("code", topic)]), ["data", span("code long", data)]];
  return h("dl", { class: "members" }, fields.map(([name, value]) => [h("dt", { class: "code" }, name), h("dd", {}, value)]));
}
function eventTable(items) {
  return table({
    items,
    columns: [
      { title: "Contract", cell: ({ address, contract }) => addressLink(address, contract) },
      { title: "Event", cell: ({ name }) => name ? h("b", { class: "code" }, name) : span("muted", "unknown") },
      { title: "Fields", cell: eventFields, kind: "wide" }
    ]
  });
}
async function eventHistory(route, address) {
  const { items, next } = await readEvents({ address, before: route.query.get("before"), limit: PAGE_SIZE });
  const list = table({
    items,
    empty: next ? "None in these blocks. There may be older ones." : "No events.",
    key: ({ transactionHash, logIndex }) => `${transactionHash} ${logIndex}`,
    columns: [
      { title: "Transaction", cell: ({ transactionHash }) => transactionLink(transactionHash) },
      { title: "Block", cell: ({ blockNumber }) => blockLink(blockNumber) },
      { title: "Contract", cell: (event) => addressLink(event.address, event.contract) },
      { title: "Event", cell: ({ text }) => summary(text), kind: "wide" }
    ]
  });
  return [list, cursorPager(route, next)];
}

// src/parts/transactions.ts
function statusBadge(status) {
  if (status === "pending") return badge("waiting", "Pending");
  return status === "failed" ? badge("bad", "Failed") : badge("good", "Success");
}
var amount = (wei) => span(BigInt(wei) === 0n ? "muted" : "", ether(wei));
function recipient({ to, created }) {
  const address = to ?? created;
  return address && addressLink(address);
}
function transactionTable(items, empty) {
  return table({
    items,
    empty,
    key: ({ hash }) => hash,
    columns: [
      { title: "Hash", cell: ({ hash }) => transactionLink(hash) },
      { title: "Block", cell: ({ blockNumber }) => blockLink(blockNumber) },
      { title: "Call", cell: ({ status, text }) => [status === "failed" && [statusBadge(status), " "], summary(text)], kind: "wide" },
      { title: "From", cell: ({ from }) => addressLink(from) },
      { title: "To", cell: recipient },
      { title: "Value", cell: ({ value }) => amount(value), kind: "number" },
      { title: "Gas", cell: ({ gasUsed }) => grouped(gasUsed), kind: "number" }
    ]
  });
}
async function transactionHistory(route, address) {
  const { items, next } = await readTransactions({ address, before: route.query.get("before"), limit: PAGE_SIZE });
  return [transactionTable(items, next ? "None in these blocks. There may be older ones." : "No transactions."), cursorPager(route, next)];
}

// src/parts/private-key.ts
function privateKeyToggle(address) {
  const output = h("output");
  const button2 = h("button", { type: "button", class: "small" }, "Show key");
  async function toggle() {
    const shown2 = output.hasChildNodes() ? null : await rpc("devnode_privateKey", address).then(
      (key) => span("code secret", key),
      (error) => span("error", messageOf(error))
    );
    output.replaceChildren(...nodes(shown2));
    button2.textContent = shown2 ? "Hide key" : "Show key";
  }
  button2.addEventListener("click", () => void toggle());
  return kept(address, h("div", { class: "key" }, button2, output));
}

// src/pages/page.ts
var titled = (title, ...content) => ({ title, content: [heading(title), content] });
var notFound = (reason) => titled("Not found", panel(note(reason)));

// src/pages/accounts.ts
var accountsPage = async (route) => {
  const offset = countParameter(route, "offset") ?? 0;
  const { total, items } = await rpc("devnode_accounts", { offset, limit: PAGE_SIZE });
  const list = table({
    items: items.map((account, index) => ({ ...account, index: offset + index })),
    empty: "No accounts.",
    key: ({ address }) => address,
    columns: [
      { title: "#", cell: ({ index }) => span("muted", String(index)), kind: "number" },
      { title: "Address", cell: ({ address }) => h("a", { class: "code", href: `#/address/${address}` }, address) },
      { title: "Private key", cell: ({ address }) => privateKeyToggle(address), kind: "wide" },
      { title: "Balance", cell: ({ balance }) => h("span", { title: ether(balance) }, roughEther(balance)), kind: "number" },
      { title: "Nonce", cell: ({ nonce }) => grouped(nonce), kind: "number" }
    ]
  });
  return titled("Accounts", panel(list, offsetPager(route, "offset", total)));
};

// src/ui/form.ts
var ACTION_DONE = "actiondone";
var field = (label2, control) => h("label", { class: "field" }, span("label", label2), control);
function textInput(attributes = {}) {
  return h("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
}
function select(options) {
  return h("select", {}, options.map(([value, label2]) => h("option", { value }, label2)));
}
function actionForm({ key, fields, button: button2, run }) {
  const output = kept("outcome", h("output"));
  const form = h("form", { class: "action" }, kept("fields", h("div", { class: "fields" }, fields)), h("button", {}, button2), output);
  async function submit() {
    if (output.ariaBusy === "true") return;
    output.ariaBusy = "true";
    const outcome2 = await run().catch((error) => span("error", messageOf(error)));
    output.replaceChildren(...nodes(outcome2));
    output.ariaBusy = "false";
    document.dispatchEvent(new Event(ACTION_DONE));
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void submit();
  });
  return keyed(key ?? button2, form);
}

// src/parts/contract-forms.ts
var onlyReads = ({ stateMutability }) => stateMutability === "view" || stateMutability === "pure";
function canonicalType({ type, components }) {
  return components ? type.replace("tuple", `(${components.map(canonicalType).join(",")})`) : type;
}
function returned({ error, trace }) {
  if (error) return span("error", error.text);
  if (!trace?.returns?.length) return span("code long", trace?.output ?? "0x");
  return trace.returns.map((param) => h("div", {}, param.name && span("code muted", `${param.name}: `), paramValue(param)));
}
var debugCallLink = async (call) => debugLink({ call, block: await rpc("eth_blockNumber") });
async function read2(request) {
  const [link, decoded] = await Promise.all([debugCallLink(request), rpc("devnode_decodeCall", request)]);
  return [link, returned(decoded)];
}
async function write(request) {
  const { reply: hash, refusal } = await orRefusal(rpc("eth_sendTransaction", request));
  if (!hash) return [await debugCallLink(request), span("error", refusal)];
  const decoded = await rpc("devnode_decodeTransaction", hash);
  const outcome2 = [decoded && statusBadge(decoded.status), " ", transactionLink(hash), " ", decoded?.error && span("error", decoded.error.text)];
  return [decoded?.error && debugLink(hash), outcome2];
}
function functionForm(to, entry, sender) {
  const params = (entry.inputs ?? []).map((param) => ({ ...param, input: textInput({ placeholder: canonicalType(param) }) }));
  const signature = `${entry.name}(${params.map(canonicalType).join(",")})`;
  const payment = entry.stateMutability === "payable" ? textInput({ placeholder: "0", inputmode: "decimal" }) : null;
  const form = actionForm({
    key: signature,
    button: onlyReads(entry) ? "Read" : "Send",
    fields: [
      h("h3", { class: "code" }, entry.name),
      params.map(({ name, input }, index) => field(name || `argument ${index + 1}`, input)),
      payment && field("Ether to send", payment)
    ],
    async run() {
      const data = await rpc("devnode_encodeCall", signature, params.map(({ input }) => input.value));
      const request = { from: sender(), to, data, value: parseEther(payment?.value || "0") };
      return onlyReads(entry) ? read2(request) : write(request);
    }
  });
  form.ariaLabel = signature;
  form.classList.add("function");
  return form;
}
function contractForms(address, abi, accounts2) {
  const sender = select(accounts2.map((account, index) => [account, `account ${index} (${shortHex(account)})`]));
  const functions = abi.filter(({ type }) => type === "function");
  const group = (title, entries) => card(title, entries.length > 0 ? entries.map((entry) => functionForm(address, entry, () => sender.value || void 0)) : note("None."));
  const hint = span("muted", "Numbers may carry a unit, as in 1.5 ether. An array is [1,2], and a struct is (0x…,true).");
  const forms = h(
    "div",
    { class: "page" },
    h("div", { class: "sender" }, field("Sender", sender), hint),
    group("Read", functions.filter(onlyReads)),
    group("Write", functions.filter((entry) => !onlyReads(entry)))
  );
  return kept(JSON.stringify(functions), forms);
}

// src/pages/address.ts
function stateTable(variables) {
  return table({
    items: variables,
    empty: "The contract has no state variables.",
    columns: [
      { title: "Slot", cell: ({ slot }) => span("muted", shortHex(BigInt(slot).toString())), kind: "number" },
      { title: "Variable", cell: ({ name }) => h("b", { class: "code" }, name) },
      { title: "Type", cell: ({ type }) => span("code muted", type) },
      { title: "Value", cell: paramValue, kind: "wide" }
    ]
  });
}
function contractTabs(route, address, state, chain) {
  const { variables, abi } = state ?? {};
  const lacking = (what) => panel(note(`No known build has this contract's ${what}. Give one to devnode with --artifacts PATH.`));
  return [
    { id: "events", label: "Events", draw: async () => panel(await eventHistory(route, address)) },
    { id: "state", label: "State", draw: () => variables ? panel(stateTable(variables)) : lacking("storage layout") },
    { id: "functions", label: "Read and write", draw: () => abi ? contractForms(address, abi, chain.accounts) : lacking("ABI") }
  ];
}
var addressPage = async (route, chain) => {
  const address = route.subject.toLowerCase();
  if (!isAddress(address)) return notFound(`${route.subject} is not an address.`);
  const [balance, nonce, code2] = await Promise.all([
    rpc("eth_getBalance", address, "latest"),
    rpc("eth_getTransactionCount", address, "latest"),
    rpc("eth_getCode", address, "latest")
  ]);
  const hasCode = code2 !== "0x";
  const state = hasCode ? await optional(rpc("devnode_contractState", address)) : null;
  const history2 = { id: "transactions", label: "Transactions", draw: async () => panel(await transactionHistory(route, address)) };
  const tabs = [history2, ...hasCode ? contractTabs(route, address, state, chain) : []];
  const open = tabs.find(({ id }) => id === route.query.get("tab")) ?? history2;
  const tabLink = (tab) => h("a", { href: `#/address/${route.subject}?tab=${tab.id}`, "aria-current": tab === open && "page" }, tab.label);
  const account = accountName(address);
  const name = account ?? state?.contract ?? (hasCode ? "Contract" : "Address");
  const summary2 = facts({
    Balance: ether(balance),
    Nonce: grouped(nonce),
    Implementation: state?.implementation && fullAddressLink(state.implementation),
    "Private key": account && privateKeyToggle(address)
  });
  return {
    title: `${name} ${shortHex(address)}`,
    content: [
      heading(name, state?.implementation && badge("plain", "Proxy"), span("code muted subject", address)),
      panel(summary2, hasCode && rawBytes("Code", code2)),
      h("nav", { class: "tabs", "aria-label": "About this address" }, tabs.map(tabLink)),
      keyed(open.id, h("div", {}, await open.draw()))
    ]
  };
};

// src/pages/block.ts
async function isCheapToDecode(block) {
  if (block.transactions.length > PAGE_SIZE) return false;
  const fork = (await optional(getMetadata()))?.forkedNetwork;
  return !fork || Number(block.number) > fork.forkBlockNumber;
}
function undecodedText({ to, input }) {
  if (!to) return "contract creation";
  return input === "0x" ? "transfer" : `${input.slice(0, 10)}(…)`;
}
async function readRow(hash, decode) {
  const [transaction, receipt, decoded] = await Promise.all([
    getTransaction(hash),
    getReceipt(hash),
    decode ? optional(rpc("devnode_decodeTransaction", hash)) : null
  ]);
  if (!transaction || !receipt) return [];
  const { blockNumber, gasUsed, contractAddress: created } = receipt;
  const status = receipt.status === "0x0" ? "failed" : "success";
  return [{ ...transaction, blockNumber, gasUsed, created, status, text: decoded?.call.text ?? undecodedText(transaction) }];
}
var blockPage = async (route, { head }) => {
  const block = isHash(route.subject) || isBlockNumber(route.subject) ? await getBlock(route.subject) : null;
  if (!block) return notFound(`The chain has no block ${route.subject}. Its latest is ${grouped(head.number)}.`);
  const offset = countParameter(route, "offset") ?? 0;
  const decode = await isCheapToDecode(block);
  const rows = await Promise.all(block.transactions.slice(offset, offset + PAGE_SIZE).map((hash) => readRow(hash, decode)));
  const number = BigInt(block.number);
  const title = `Block ${grouped(number)}`;
  const neighbours = pager("", {
    "Previous block": number > 0n && `#/block/${number - 1n}`,
    "Next block": number < BigInt(head.number) && `#/block/${number + 1n}`
  });
  const header2 = facts({
    Hash: span("code", block.hash),
    Parent: number > 0n && h("a", { class: "code", href: `#/block/${block.parentHash}` }, block.parentHash),
    "State root": span("code", block.stateRoot),
    Time: [dateTime(block.timestamp), " ", span("muted", `(${BigInt(block.timestamp)})`)],
    Miner: fullAddressLink(block.miner),
    "Gas used": [grouped(block.gasUsed), span("muted", ` of ${grouped(block.gasLimit)}`)],
    "Base fee": block.baseFeePerGas && gwei(block.baseFeePerGas),
    Size: counted(Number(block.size), "byte")
  });
  const list = card("Transactions", transactionTable(rows.flat(), "No transactions."), offsetPager(route, "offset", block.transactions.length));
  return { title, content: [heading(title, neighbours), panel(header2), list] };
};

// src/parts/blocks.ts
async function readBlocks(newest, count) {
  const numbers = Array.from({ length: count }, (_, index) => newest - BigInt(index)).filter((number) => number >= 0n);
  const blocks = await Promise.all(numbers.map((number) => optional(getBlock(number))));
  return blocks.filter((block) => block !== null);
}
function blockTable(items) {
  return table({
    items,
    empty: "No blocks.",
    key: ({ number }) => number,
    columns: [
      { title: "Block", cell: ({ number }) => blockLink(number) },
      { title: "Hash", cell: ({ hash }) => span("code muted", shortHex(hash)) },
      { title: "Time", cell: ({ timestamp }) => dateTime(timestamp), kind: "wide" },
      { title: "Transactions", cell: ({ transactions }) => grouped(transactions.length), kind: "number" },
      { title: "Gas used", cell: ({ gasUsed }) => grouped(gasUsed), kind: "number" },
      { title: "Of the limit", cell: ({ gasUsed, gasLimit }) => bar(Number(gasUsed) / Number(gasLimit)) }
    ]
  });
}

// src/pages/blocks.ts
var blocksPage = async (route, chain) => {
  const [head, size] = [BigInt(chain.head.number), BigInt(PAGE_SIZE)];
  const asked = BigInt(countParameter(route, "from") ?? head);
  const newest = asked < head ? asked : head;
  const blocks = await readBlocks(newest, PAGE_SIZE + 1);
  const from = (number) => withParameter(route, "from", number < head ? String(number) : null);
  const links = pager("", {
    Newest: newest < head && from(head),
    Newer: newest < head && from(newest + size),
    Older: blocks.length > PAGE_SIZE && from(newest - size)
  });
  return titled("Blocks", panel(blockTable(blocks.slice(0, PAGE_SIZE)), links));
};

// src/parts/wallet.ts
function addToWalletForm() {
  return actionForm({
    button: "Add to wallet",
    async run() {
      if (!window.ethereum) throw new Error("This browser has no wallet extension.");
      const chain = {
        chainId: await rpc("eth_chainId"),
        chainName: "devnode",
        rpcUrls: [rpcUrl],
        nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 }
      };
      await window.ethereum.request({ method: "wallet_addEthereumChain", params: [chain] });
      return "The wallet has the chain.";
    }
  });
}

// src/pages/controls.ts
var SECONDS_IN = { seconds: 1, minutes: 60, hours: 3600, days: 86400, weeks: 604800 };
function positiveNumber({ value }) {
  if (!/^0*[1-9]\d*$/.test(value.trim())) throw new Error("Give a whole number of at least 1.");
  return BigInt(value);
}
function miningCard({ mining }) {
  const blocks = textInput({ value: "1", inputmode: "numeric" });
  const mine = actionForm({
    fields: field("Blocks", blocks),
    button: "Mine",
    async run() {
      const count = positiveNumber(blocks);
      await rpc("anvil_mine", quantity(count));
      return `Mined ${counted(Number(count), "block")}.`;
    }
  });
  const pause = actionForm({
    key: "pause or resume",
    button: mining ? "Pause mining" : "Resume mining",
    async run() {
      await rpc(await rpc("eth_mining") ? "miner_stop" : "miner_start");
      return null;
    }
  });
  return card("Mining", note(mining ? "Mining is on." : "Mining is paused: transactions wait in the pool."), h("div", { class: "actions" }, mine, pause));
}
function timeCard({ head }) {
  const amount2 = textInput({ value: "1", inputmode: "numeric" });
  const unit = select(Object.entries(SECONDS_IN).map(([name, seconds]) => [String(seconds), name]));
  unit.value = String(SECONDS_IN.hours);
  const mine = h("input", { type: "checkbox", checked: true });
  const form = actionForm({
    fields: [field("Forward by", amount2), field("Unit", unit), h("label", { class: "check" }, mine, "Mine a block")],
    button: "Move time",
    async run() {
      const seconds = positiveNumber(amount2) * BigInt(unit.value);
      await rpc("evm_increaseTime", quantity(seconds));
      if (mine.checked) await rpc("evm_mine");
      return `Moved the clock forward by ${grouped(seconds)} s.`;
    }
  });
  return card("Time", note(`The latest block is from ${dateTime(head.timestamp)}.`), form);
}
function fundCard() {
  const [address, amount2] = [textInput({ placeholder: "0x…" }), textInput({ value: "100", inputmode: "decimal" })];
  address.className = "address";
  const form = actionForm({
    fields: [field("Address", address), field("Ether", amount2)],
    button: "Fund",
    async run() {
      const to = address.value.trim();
      if (!isAddress(to)) throw new Error("An address is 0x and 40 hex digits.");
      await rpc("anvil_addBalance", to, parseEther(amount2.value));
      return [addressLink(to), ` now has ${ether(await rpc("eth_getBalance", to, "latest"))}.`];
    }
  });
  return card("Fund an address", note("Adds to its balance, with no transaction."), form);
}
function restoreForm(id) {
  return actionForm({
    button: "Restore",
    async run() {
      if (await rpc("devnode_restore", id) === false) throw new Error("The snapshot is gone.");
      return "Restored.";
    }
  });
}
function snapshotsCard(route, { snapshots }) {
  const take = actionForm({ button: "Take snapshot", run: async () => `Took snapshot ${Number(await rpc("evm_snapshot"))}.` });
  const newestFirst = Object.entries(snapshots).map(([id, [number, hash]]) => ({ id, number, hash })).sort((a, b) => Number(b.id) - Number(a.id));
  const list = paged(
    route,
    "snapshots",
    newestFirst,
    (items) => table({
      items,
      key: ({ id }) => id,
      columns: [
        { title: "Snapshot", cell: ({ id }) => grouped(id) },
        { title: "Block", cell: ({ number }) => blockLink(number) },
        { title: "Hash", cell: ({ hash }) => span("code muted", shortHex(hash)) },
        { title: "Go back", cell: ({ id }) => restoreForm(id), kind: "wide" }
      ]
    })
  );
  return card("Snapshots", note("A snapshot holds the state, blocks, pool and clock, and can be restored many times."), take, newestFirst.length > 0 && list);
}
var controlsPage = async (route, chain) => {
  const metadata = await optional(getMetadata());
  const wallet = card("Browser wallet", note(`Adds chain ${BigInt(chain.id)}, at ${rpcUrl}.`), addToWalletForm());
  if (!metadata) return titled("Controls", panel(note("This node takes no cheats, so it cannot be controlled from here.")), wallet);
  return titled("Controls", columns(miningCard(chain), timeCard(chain), fundCard(), wallet), snapshotsCard(route, metadata));
};

// src/parts/coverage.ts
var MEASURES = [["lines", "Lines"], ["branches", "Branches"], ["functions", "Functions"]];
function share({ found, hit }) {
  if (found === 0) return span("muted", "none");
  return span("share covered", bar(hit / found), h("b", {}, percent(hit, found)), span("muted", `${grouped(hit)} of ${grouped(found)}`));
}
function smallShare({ found, hit }) {
  if (found === 0) return span("muted", "none");
  return h("div", { class: "covered", title: `${grouped(hit)} of ${grouped(found)}` }, percent(hit, found), bar(hit / found));
}
function coverageTotals(files) {
  const add = (sum2, { found, hit }) => ({ found: sum2.found + found, hit: sum2.hit + hit });
  const total = (tallies) => share(tallies.reduce(add, { found: 0, hit: 0 }));
  const figures = MEASURES.map(([measure, label2]) => h("div", {}, h("dt", {}, label2), h("dd", {}, total(files.map((file) => file[measure])))));
  return h("dl", { class: "figures totals" }, figures);
}
function coverageTable(route, files, open) {
  function link({ path }) {
    const name = fileName(path);
    const attributes = { class: "code", href: withParameter(route, "file", path), "aria-label": path, "aria-current": path === open && "true" };
    return h("a", attributes, name, span("muted", path.slice(0, -name.length)));
  }
  const measures = MEASURES.map(([measure, title]) => ({ title, cell: (file) => smallShare(file[measure]), kind: "number" }));
  return table({
    items: files,
    key: ({ path }) => path,
    empty: "No known build has a source to cover.",
    columns: [{ title: "File", cell: link, kind: "wide" }, ...measures]
  });
}
function coverageMarks({ lines, branches, functions }) {
  const marks = /* @__PURE__ */ new Map();
  for (const { line, hits } of [...functions, ...lines]) marks.set(line, { figure: `${grouped(hits)}×`, tone: hits > 0 ? "hit" : "missed" });
  const arms = /* @__PURE__ */ new Map();
  for (const { line, hits } of branches) arms.set(line, [...arms.get(line) ?? [], ...hits]);
  for (const [line, hits] of arms) {
    const taken = hits.filter((count) => count > 0).length;
    if (taken === hits.length || marks.get(line)?.tone === "missed") continue;
    marks.set(line, { figure: "", ...marks.get(line), tone: "partial", remark: `${taken} of ${hits.length} branches` });
  }
  return marks;
}

// src/parts/reports.ts
var REPORTS = { coverage: "Coverage", "gas-report": "Gas report" };
function reportHeading(open) {
  const links = Object.entries(REPORTS).map(([page, label2]) => h("a", { href: `#/${page}`, "aria-current": page === open && "page" }, label2));
  return heading(REPORTS[open], h("nav", { class: "views", "aria-label": "Reports" }, links));
}
var reportIsOff = (refusal) => panel(note(`The node gives no such report: ${refusal}`));

// src/source/line.ts
function between(tokens, from, to) {
  let column = 1;
  return tokens.map(({ kind, text }) => {
    const characters = [...text];
    const part = characters.slice(Math.max(from - column, 0), Math.max(to - column, 0)).join("");
    column += characters.length;
    return kind && part ? span(kind, part) : part;
  });
}
function code(tokens, range) {
  if (!range) return between(tokens, 1, Infinity);
  const indent = /^\s*/.exec(tokens[0]?.text ?? "")?.[0].length ?? 0;
  const [from, to] = [Math.max(range[0], indent + 1), Math.max(range[1], indent + 1)];
  return [between(tokens, 1, from), h("mark", {}, between(tokens, from, to)), between(tokens, to, Infinity)];
}
function lineNumber(line, breakpoint) {
  if (breakpoint === void 0) return span("line-number", String(line));
  const state = { "aria-label": `Breakpoint at line ${line}`, "aria-pressed": String(breakpoint), "data-breakpoint": String(line) };
  return h("button", { type: "button", class: "line-number", tabindex: "-1", ...state }, String(line));
}
function sourceLine(line, tokens, { tone, current, range, breakpoint, figure, share: share2, remark }) {
  const cell = figure !== void 0 && span("figure", figure);
  if (cell && share2) cell.style.setProperty("--share", `${share2 * 100}%`);
  const text = h("div", { class: "text" }, h("code", {}, code(tokens, range)), remark && span("remark", remark));
  return h("div", { class: `row ${tone ?? ""}`, "data-line": String(line), "aria-current": current && "location" }, lineNumber(line, breakpoint), cell, text);
}

// src/source/tokens.ts
var STRING = /"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?/;
var NUMBER = /0x[\da-fA-F_]+|\d[\d_]*(?:\.\d+)?(?:e-?\d+)?/;
var TYPE = /^(?:u?int\d*|bytes\d*|address|bool|string|mapping|decimal|Bytes|String|HashMap|DynArray)$/;
function grammar(comment, keywords) {
  const pattern = `(?<comment>${comment.source})|(?<string>${STRING.source})|(?<number>${NUMBER.source})|[A-Za-z_$@][\\w$]*`;
  return { pattern: new RegExp(pattern, "g"), keywords: new Set(keywords.split(/\s+/)) };
}
var GRAMMARS = {
  solidity: grammar(
    /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/,
    `abstract anonymous as assembly assert break calldata case catch constant constructor continue contract default delete do else emit
    enum error event external fallback false for function if immutable import indexed interface internal is let library memory modifier
    new override payable pragma private public pure receive require return returns revert storage struct super switch this transient
    true try type unchecked using view virtual while`
  ),
  vyper: grammar(
    /#[^\n]*|"""[^]*?(?:"""|$)/,
    `False True and as assert break constant continue def elif else enum event exports extcall flag for from if immutable implements
    import in indexed initializes interface log not or pass public raise return self staticcall struct transient uses`
  )
};
function kindOf(match, keywords) {
  const literal = ["comment", "string", "number"].find((kind) => match.groups?.[kind]);
  if (literal) return literal;
  const [word3] = match;
  if (keywords.has(word3) || word3.startsWith("@")) return "keyword";
  if (TYPE.test(word3)) return "type";
  return match.input[match.index + word3.length] === "(" ? "callee" : null;
}
function tokenize({ language, text }) {
  const { pattern, keywords } = GRAMMARS[language];
  const source = text.replaceAll("\r\n", "\n").replace(/\n$/, "");
  const lines = [[]];
  function add(kind, piece) {
    for (const [index, part] of piece.split("\n").entries()) {
      if (index > 0) lines.push([]);
      if (part) lines.at(-1)?.push({ kind, text: part });
    }
  }
  let end = 0;
  for (const match of source.matchAll(pattern)) {
    const kind = kindOf(match, keywords);
    if (!kind) continue;
    add(null, source.slice(end, match.index));
    add(kind, match[0]);
    end = match.index + match[0].length;
  }
  add(null, source.slice(end));
  return lines;
}

// src/source/listing.ts
var shown = /* @__PURE__ */ new WeakMap();
var emptyListing = () => kept("listing", h("div", { class: "listing pane", tabindex: "0", role: "group", "aria-label": "Code" }));
function fillListing(page, source, marksOf) {
  const listing = page.querySelector(".listing");
  if (!listing) return;
  let state = shown.get(listing);
  if (state?.text !== source.text) {
    state = { text: source.text, lines: tokenize(source), marks: [] };
    shown.set(listing, state);
    listing.replaceChildren();
    listing.scrollTop = 0;
  }
  const rows = [...listing.children];
  for (const [index, tokens] of state.lines.entries()) {
    const marks = marksOf(index + 1);
    const json = JSON.stringify(marks);
    if (state.marks[index] === json) continue;
    state.marks[index] = json;
    const [old, fresh] = [rows[index], sourceLine(index + 1, tokens, marks)];
    if (old) old.replaceWith(fresh);
    else listing.append(fresh);
  }
}

// src/ui/reveal.ts
var revealed = /* @__PURE__ */ new WeakMap();
var MARGIN = 40;
function revealCurrent(page, occasion) {
  for (const pane of page.querySelectorAll(".pane")) {
    if (revealed.get(pane) === occasion) continue;
    revealed.set(pane, occasion);
    const row = pane.querySelector("[aria-current]")?.getBoundingClientRect();
    const box = pane.getBoundingClientRect();
    if (!row || row.top >= box.top + MARGIN && row.bottom <= box.bottom - MARGIN) continue;
    pane.scrollTop += row.top - box.top - (box.height - row.height) / 2;
  }
}

// src/pages/coverage.ts
function filePane({ path }) {
  const legend = span("tones", span("hit", "ran"), span("partial", "a branch was not taken"), span("missed", "never ran"));
  return titledPane("Source", [h("h2", { class: "code" }, path), legend], emptyListing());
}
var coveragePage = async (route) => {
  const [title, top] = ["Coverage", reportHeading("coverage")];
  const { reply, refusal } = await orRefusal(rpc("devnode_coverage"));
  if (!reply) return { title, content: [top, reportIsOff(refusal)] };
  const { files } = reply;
  const path = (files.find(({ path: path2 }) => path2 === route.query.get("file")) ?? files[0])?.path;
  const file = path === void 0 ? null : (await rpc("devnode_coverage", path)).file;
  const list = h("section", { class: "card pane files", "aria-label": "Files" }, coverageTable(route, files, path));
  return {
    title,
    content: [top, coverageTotals(files), h("div", { class: "coverage" }, list, file && filePane(file))],
    onDrawn(page) {
      if (!file) return;
      const marks = coverageMarks(file);
      const firstGap = [...marks].reduce((first, [line, { tone }]) => tone === "hit" ? first : Math.min(first, line), Infinity);
      fillListing(page, file, (line) => ({ figure: "", ...marks.get(line), current: line === firstGap }));
      revealCurrent(page, file.path);
    }
  };
};

// src/debugger/instructions.ts
function instructionsPane({ route, recording, state, frame, source, instructions }, footer) {
  const current = frame?.step ?? state.step;
  const row = ({ step, pc, op, gas, depth }) => h(
    "a",
    { class: step === recording.failedStep ? "row failed" : "row", href: stepHref(route, step), tabindex: "-1", "aria-current": step === current && "step" },
    [span("muted", grouped(step)), span("muted", String(pc)), h("b", {}, op), span("muted depth", String(depth)), span("muted", grouped(gas))]
  );
  const titles = h("div", { class: "row titles" }, span("", "Step"), span("", "PC"), h("b", {}, "Opcode"), span("depth", "Depth"), span("", "Gas left"));
  const first = instructions[0]?.step ?? 0;
  const next = first + INSTRUCTIONS_PER_PAGE;
  const pages = pager("", { Earlier: first > 0 && stepHref(route, first - 1), Later: next < recording.steps && stepHref(route, next) });
  const title = [h("h2", {}, "Opcodes"), !source && span("muted", "This step has no source line."), pages];
  return titledPane("Opcodes", title, h("div", { class: "pane instructions", tabindex: "0" }, titles, instructions.map(row)), footer);
}

// src/debugger/toolbar.ts
var keyCap = (key) => h("kbd", { "aria-hidden": "true" }, key.toUpperCase());
function button(key, label2, kind) {
  return h("button", { type: "button", class: kind, "data-command": key, "aria-keyshortcuts": key.toUpperCase() }, label2, keyCap(key));
}
function backButton(key, label2) {
  const [name, keys] = [`${label2}, backwards`, `Shift+${key.toUpperCase()}`];
  const words = { "aria-label": name, "aria-keyshortcuts": keys, title: `${name} (${keys})` };
  return h("button", { type: "button", class: "back", "data-command": key, "data-backwards": true, ...words });
}
function toolbar({ recording: { steps, failedStep }, state }) {
  const motions = MOTIONS.map(({ key, label: label2 }) => span("joined", backButton(key, label2), button(key, label2)));
  const slider = h("input", { type: "range", min: "0", max: String(steps - 1), "aria-label": "Step" });
  const counter = h("output", { "aria-label": "Position" }, "Step ", h("b", {}, grouped(state.step)), span("muted", ` of ${grouped(steps - 1)}`));
  const jumps = span("joined", button("a", "Start"), button("e", "End"));
  return h(
    "div",
    { class: "toolbar", role: "group", "aria-label": "Stepping" },
    motions,
    jumps,
    failedStep !== null && button("r", "Revert", "to-revert"),
    span("timeline", slider, counter)
  );
}
function showStep(page, step) {
  const slider = page.querySelector(".timeline input");
  if (slider && !slider.matches(":active")) slider.valueAsNumber = step;
}
function keyLegend() {
  const entry = (keys, meaning) => h("span", {}, keys.map((key) => h("kbd", {}, key)), meaning);
  return h(
    "p",
    { class: "legend" },
    entry(["Shift"], "steps backwards"),
    entry(["B"], "breakpoint"),
    entry(["J", "K"], "pick its line"),
    entry(["U", "D"], "up and down the call stack")
  );
}

// src/debugger/raw.ts
var WORD_DIGITS = 64;
var WORDS_PER_PAGE = 128;
function word(hex) {
  const digits = hex.replace(/^0x/, "").replace(/^0+/, "") || "0";
  return h("span", {}, span("zeros", "0".repeat(WORD_DIGITS - digits.length)), digits);
}
var labelled = (label2, hex = "") => [span("muted", label2), word(hex)];
function stack({ stack: stack2 }) {
  return { count: stack2.length, row: (index) => labelled(index === 0 ? "top" : String(index), stack2.at(-1 - index)), empty: "The stack is empty." };
}
function memory({ memory: memory2, memorySize }) {
  const given = (memory2.length - 2) / 2;
  return {
    count: Math.ceil(given / 32),
    row: (index) => labelled(`0x${(index * 32).toString(16)}`, memory2.slice(2 + index * WORD_DIGITS, 2 + (index + 1) * WORD_DIGITS)),
    empty: "No memory is in use.",
    remark: given < memorySize && note(`These are the first ${grouped(given)} of ${counted(memorySize, "byte")}.`)
  };
}
function storage({ storage: storage2 }) {
  function row(index) {
    const { slot = "0", value = "0" } = storage2[index] ?? {};
    return [h("span", { class: "muted slot", title: slot }, `0x${BigInt(slot).toString(16)}`), word(value)];
  }
  return { count: storage2.length, row, empty: "This execution touches none of the contract's storage." };
}
var TABS = [
  { id: "stack", label: "Stack", read: stack },
  { id: "memory", label: "Memory", read: memory },
  { id: "storage", label: "Storage", read: storage }
];
function wordList(route, name, { count, row, empty, remark }) {
  if (count === 0) return note(empty);
  const asked = countParameter(route, name) ?? 0;
  const offset = asked < count ? asked : 0;
  const rows = Array.from({ length: Math.min(WORDS_PER_PAGE, count - offset) }, (_, index) => h("li", {}, row(offset + index)));
  return [h("ol", { class: "words" }, rows), remark, offset === asked && offsetPager(route, name, count, WORDS_PER_PAGE)];
}
function rawPane({ route, state }) {
  const open = TABS.find(({ id }) => id === route.query.get("raw")) ?? TABS[0];
  const links = TABS.map(
    (tab, index) => h("a", { href: withParameter(route, "raw", tab.id), "aria-current": tab === open && "page" }, tab.label, keyCap(String(index + 1)))
  );
  const words = keyed(open.id, h("div", { class: "pane", tabindex: "0" }, wordList(route, open.id, open.read(state))));
  return titledPane("Raw state", h("nav", { class: "tabs", "aria-label": "Raw state" }, links), words);
}

// src/debugger/scopes.ts
function callStackPane({ route, recording, state, frameIndex }) {
  function row({ name, place: place2, address, depth }, index) {
    const path = recording.sources.find(({ id }) => id === place2?.source)?.path;
    const where = place2 && path ? [span("muted file", fileName(path)), span("muted line", `:${place2.line}`)] : span("muted file", "no source");
    const link = { class: "row", href: stepHref(route, state.step, index), title: `${name} at ${address}`, "aria-current": index === frameIndex && "true" };
    const entersContract = state.frames[index + 1]?.depth !== depth;
    return h("li", { class: entersContract ? "external" : void 0 }, h("a", link, h("b", {}, isAddress(name) ? shortHex(name) : name), where));
  }
  return titledPane("Call stack", h("h2", {}, "Call stack"), h("ol", { class: "pane frames" }, state.frames.map(row)));
}
function knownValue(param) {
  const { value, text, type } = param;
  if (typeof value !== "string" || !isAddress(value) || type === "string" || type.startsWith("bytes")) return paramValue(param);
  return addressLink(value, text.startsWith("0x") ? null : text);
}
function variableRow(name, type, value, kind) {
  return h("div", { class: kind, "data-name": name }, h("dt", { title: type }, h("b", {}, name), " ", span("muted", type)), h("dd", {}, value));
}
function variable(value, index) {
  const name = value.name || `[${index}]`;
  if ("unknown" in value && value.unknown !== null) {
    return variableRow(name, value.type, span("unknown", span("tag", "unknown"), " ", value.unknown));
  }
  const hasMembers = typeof value.value === "object" && Object.keys(value.value).length > 0;
  return variableRow(name, value.type, knownValue(value), hasMembers ? "compound" : void 0);
}
function scope(title, beside, rows, empty) {
  const content = rows.length > 0 ? h("dl", { class: "variables" }, rows) : note(empty);
  const details = h("details", { open: true }, h("summary", {}, h("h2", {}, title), beside), content);
  return keyed(title, h("section", { "aria-label": title }, details));
}
function callerName({ frames, sender }) {
  return /^([\w$]+)\./.exec(frames.findLast(({ address }) => address === sender)?.name ?? "")?.[1];
}
function scopesPane({ state, frame }) {
  const { locals, call, sender, value, variables } = state;
  const message = [variableRow("msg.sender", "", addressLink(sender, callerName(state))), variableRow("msg.value", "", span("code", ether(value)))];
  const unknown = locals.filter(({ unknown: unknown2 }) => unknown2 !== null).length;
  const noLocals = frame?.place ? "None are in scope." : "Unknown without the source.";
  const noVariables = variables ? "The contract has none." : "Unknown: no known build has this contract's storage layout.";
  return h(
    "div",
    { class: "card pane scopes" },
    scope("Locals", unknown > 0 && span("muted", `${counted(unknown, "value")} unknown`), locals.map(variable), noLocals),
    scope("Call", span("code muted", call.function), [...(call.arguments ?? []).map(variable), ...message], ""),
    scope("State", frame && span("code muted", shortHex(frame.address)), (variables ?? []).map(variable), noVariables)
  );
}

// src/source/picker.ts
function sourcePicker(sources) {
  const options = sources.toSorted((a, b) => a.path.localeCompare(b.path)).map(({ id, path }) => [String(id), path]);
  const picker = select(options);
  picker.className = "picker";
  picker.ariaLabel = "File";
  picker.addEventListener("change", () => location.replace(withParameters(currentRoute(), { source: picker.value, line: null })));
  return kept(JSON.stringify(options), picker);
}
function showChoice(page, source) {
  const picker = page.querySelector(".picker");
  if (picker) picker.value = String(source?.id);
}

// src/debugger/source.ts
var MOST_STRESSED_LINES = 6;
function rangeOn(line, place2) {
  const last = place2.endLine - place2.line < MOST_STRESSED_LINES ? place2.endLine : place2.line;
  if (line < place2.line || line > last) return void 0;
  return [line === place2.line ? place2.column : 1, line === place2.endLine ? place2.endColumn : Number.MAX_SAFE_INTEGER];
}
function breakpointLinks({ route, recording }) {
  return recording.sources.map(
    (source) => [...breakpointLines(source)].map((line) => {
      const href = withParameters(route, { source: source.id, line });
      return h("a", { class: "breakpoint", href, title: "Show this breakpoint" }, `${fileName(source.path)}:${line}`);
    })
  );
}
function sourcePane(position, footer) {
  return titledPane("Source", [sourcePicker(position.recording.sources), span("breakpoints", breakpointLinks(position))], emptyListing(), footer);
}
function fillSourcePane(page, position) {
  const { route, recording, state, source, frame } = position;
  showChoice(page, source);
  if (!source) return;
  const place2 = frame?.place?.source === source.id ? frame.place : null;
  const [stops, breakpoints] = [new Set(source.lines), breakpointLines(source)];
  const [current, picked] = [pickedLine(position) ?? source.lines[0], countParameter(route, "line")];
  const running = state.step === recording.failedStep ? "running failed" : "running";
  fillListing(page, source, (line) => {
    const range = place2 ? rangeOn(line, place2) : void 0;
    const tone = [range && running, line === picked && "picked"].filter(Boolean).join(" ");
    return { tone, range, current: line === current, breakpoint: stops.has(line) ? breakpoints.has(line) : void 0 };
  });
}

// src/parts/execution.ts
var callName = (call, otherwise) => call?.function ? [call.contract, call.function].filter(Boolean).join(".") : otherwise;
function executionHeading({ target, name, status, isTransaction: isTransaction2 }, open) {
  const hash = typeof target === "string" && target;
  const link = (page, href, label2) => h("a", { href, "aria-current": page === open && "page" }, label2);
  const views = h(
    "nav",
    { class: "views", "aria-label": "Views" },
    isTransaction2 && link("tx", `#/tx/${hash}`, "Transaction"),
    link("debug", targetHref("debug", target), "Debugger"),
    link("profile", targetHref("profile", target), "Gas profile")
  );
  const subject = isTransaction2 ? span("code muted subject", hash) : span("muted subject", "A call, which changed nothing");
  const element = heading(name, statusBadge(status), subject, status !== "pending" && views);
  element.classList.add("one-line");
  return element;
}

// src/pages/execution.ts
async function readExecution(target) {
  const [recording, mined] = await Promise.all([readRecording(target), isTransaction(target)]);
  const name = callName(recording.call, mined ? "Transaction" : "Call");
  return [{ target, name, status: recording.error ? "failed" : "success", isTransaction: mined }, recording];
}
function executionPage(draw2) {
  return async (route) => {
    const target = targetOf(route);
    if (!target) return notFound(`${route.subject} is not a transaction's hash.`);
    const { reply, refusal } = await orRefusal(readExecution(target));
    return reply ? draw2(route, ...reply) : notFound(refusal);
  };
}

// src/pages/debug.ts
function panes(position) {
  const { source, state, recording } = position;
  const failure = state.step === recording.failedStep && recording.error && h("p", { class: "reason code long" }, recording.error.text);
  const code2 = source ? [sourcePane(position, failure), instructionsPane(position)] : instructionsPane(position, failure);
  return [
    h("div", { class: source ? "code-panes" : "code-panes without-source" }, code2, rawPane(position)),
    h("div", { class: "value-panes" }, callStackPane(position), scopesPane(position))
  ];
}
var debugPage = executionPage(async (route, execution, recording) => {
  const [title, top] = [`Debug ${execution.name}`, executionHeading(execution, "debug")];
  if (recording.steps === 0) return { title, content: [top, panel(note("No code ran, so there is nothing to step through. ", recording.error?.text))] };
  const position = await readPosition(route, execution.target, recording);
  return {
    title,
    content: [top, h("div", { class: "debugger" }, toolbar(position), panes(position), keyLegend())],
    onDrawn(page) {
      fillSourcePane(page, position);
      showStep(page, position.state.step);
      revealCurrent(page, route.query.toString());
    }
  };
});

// src/pages/gas-report.ts
var CODE_SIZE_LIMIT = 24576;
var GAS_COLUMNS = [
  { title: "Minimum", cell: ({ min }) => span("muted", grouped(min)), kind: "number" },
  { title: "Median", cell: ({ median }) => h("b", {}, grouped(median)), kind: "number" },
  { title: "Maximum", cell: ({ max }) => span("muted", grouped(max)), kind: "number" }
];
function tables({ functions, deployments }) {
  const most = functions.reduce((most2, { median }) => Math.max(most2, median), 1);
  const calls = table({
    items: functions,
    empty: "No transaction has called a known function yet.",
    columns: [
      { title: "Contract", cell: ({ contract }) => span("code muted", contract) },
      { title: "Function", cell: (row) => span("code", row.function.replaceAll(",", ", ")), kind: "wide" },
      { title: "Calls", cell: ({ calls: calls2 }) => grouped(calls2), kind: "number" },
      ...GAS_COLUMNS,
      { title: "Median to scale", cell: ({ median }) => bar(median / most) }
    ]
  });
  const created = table({
    items: deployments,
    empty: "No known contract has been deployed yet.",
    columns: [
      { title: "Contract", cell: ({ contract }) => span("code", contract), kind: "wide" },
      { title: "Deployed", cell: ({ count }) => grouped(count), kind: "number" },
      ...GAS_COLUMNS,
      { title: "Bytes", cell: ({ size }) => grouped(size), kind: "number" },
      { title: "Of 24,576", cell: ({ size }) => span("share", bar(Math.min(size / CODE_SIZE_LIMIT, 1)), percent(size, CODE_SIZE_LIMIT)) }
    ]
  });
  return [card("Functions", calls), card("Deployments", created)];
}
var gasReportPage = async () => {
  const { reply, refusal } = await orRefusal(rpc("devnode_gasReport"));
  return { title: "Gas report", content: [reportHeading("gas-report"), reply ? tables(reply) : reportIsOff(refusal)] };
};

// src/pages/overview.ts
var TRANSACTIONS = 8;
var BLOCKS = 5;
var overviewPage = async (_route, { id, head, pooled }) => {
  const [transactions, blocks, gasPrice] = await Promise.all([
    readTransactions({ limit: TRANSACTIONS }),
    readBlocks(BigInt(head.number), BLOCKS),
    rpc("eth_gasPrice")
  ]);
  const figures = facts({
    "Latest block": blockLink(head.number),
    "Mined at": dateTime(head.timestamp),
    "In the pool": h("a", { href: "#/pool" }, grouped(pooled)),
    "Gas price": gwei(gasPrice),
    "Chain id": BigInt(id).toString()
  });
  figures.className = "figures";
  const empty = transactions.next ? "None in the latest blocks." : `No transactions yet. Send one to ${rpcUrl}, and it appears here.`;
  return {
    title: "Overview",
    content: [
      heading("Overview", span("code muted", rpcUrl)),
      figures,
      card("Latest transactions", transactionTable(transactions.items, empty)),
      card("Latest blocks", blockTable(blocks))
    ]
  };
};

// src/pages/pool.ts
var poolPage = async (route) => {
  const offset = countParameter(route, "offset") ?? 0;
  const { total, items } = await rpc("devnode_pool", { offset, limit: PAGE_SIZE });
  const list = table({
    items,
    empty: total > 0 ? "The pool is shorter than this now." : "No transactions are waiting.",
    key: ({ hash }) => hash,
    columns: [
      { title: "Hash", cell: ({ hash }) => transactionLink(hash) },
      { title: "State", cell: ({ executable }) => executable ? badge("waiting", "Ready") : badge("plain", "Queued") },
      { title: "Call", cell: ({ text }) => summary(text), kind: "wide" },
      { title: "From", cell: ({ from }) => addressLink(from) },
      { title: "To", cell: ({ to }) => to && addressLink(to) },
      { title: "Value", cell: ({ value }) => amount(value), kind: "number" },
      { title: "Nonce", cell: ({ nonce }) => grouped(nonce), kind: "number" }
    ]
  });
  return titled("Pool", panel(list, offsetPager(route, "offset", total)));
};

// src/profile/flame.ts
var LEAST_SHARE = 2e-3;
var HUES = [280, 205, 330, 245, 160, 15, 75, 125];
var childOf = ({ path }, node, index) => ({ node, path: [...path, index] });
function zoomTrail(route, root) {
  const ancestors = [];
  let zoomed = { node: root, path: [] };
  for (const index of route.query.get("zoom")?.match(/\d+/g)?.map(Number) ?? []) {
    const child = zoomed.node.children[index];
    if (!child) break;
    ancestors.push(zoomed);
    zoomed = childOf(zoomed, child, index);
  }
  return { ancestors, zoomed };
}
var describeGas = ({ gas, self, calls }, total) => `${grouped(gas)} gas (${percent(gas, total)}), ${grouped(self)} of its own, ${counted(calls, "call")}`;
var contractOf = ({ name }) => name.replace(/^new /, "").split(".")[0] ?? "";
var contractsUnder = (node) => [contractOf(node), ...node.children.flatMap(contractsUnder)];
function label({ name }) {
  const start = name.indexOf(".") + 1;
  return h("b", {}, span("owner", name.slice(0, start)), name.slice(start));
}
function flameGraph(route, root) {
  const { ancestors, zoomed } = zoomTrail(route, root);
  const contracts = [...new Set(contractsUnder(root))];
  function bar2({ node, path }, outside = false) {
    const href = withParameters(route, { zoom: path.join(".") || null, source: null, line: null });
    const link = { class: outside ? "block outside" : "block", href, "data-kind": node.kind, title: `${node.name}: ${describeGas(node, root.gas)}` };
    const element = h("a", link, label(node), span("", node.calls > 1 && `×${grouped(node.calls)} `, grouped(node.gas)));
    element.style.setProperty("--hue", String(HUES[contracts.indexOf(contractOf(node)) % HUES.length]));
    return element;
  }
  const bars = ancestors.map((branch2) => place2(bar2(branch2, true), branch2, 0, 1));
  function place2(element, { path }, start, share2) {
    Object.assign(element.style, { gridRow: String(path.length + 1), marginLeft: `${start * 100}%`, width: `${share2 * 100}%` });
    return keyed(path.join("."), element);
  }
  function add(branch2, start, share2) {
    bars.push(place2(bar2(branch2), branch2, start, share2));
    let next = start;
    for (const [index, child] of branch2.node.children.entries()) {
      const childShare = child.gas / zoomed.node.gas;
      if (childShare >= LEAST_SHARE) add(childOf(branch2, child, index), next, childShare);
      next += childShare;
    }
  }
  add(zoomed, 0, 1);
  return h("div", { class: "flame" }, bars);
}

// src/profile/lines.ts
var LISTED_LINES = 50;
var costliestFirst = (lines) => lines.toSorted((a, b) => b.gas - a.gas);
function chosenSpot(route, { lines, sources }, zoomed) {
  const [asked, ranked] = [countParameter(route, "source"), costliestFirst(lines)];
  const place2 = asked === void 0 ? zoomed ?? ranked[0] : ranked.find(({ source: source2 }) => source2 === asked);
  const source = sources.find(({ id }) => id === (asked ?? place2?.source)) ?? sources[0];
  return source && { source, line: countParameter(route, "line") ?? place2?.line };
}
function linePanes(route, { lines, sources, execution, unattributed }, spot) {
  const figures = (gas) => [h("b", {}, grouped(gas)), span("muted", percent(gas, execution))];
  function row({ source, line, gas }) {
    const path = sources.find(({ id }) => id === source)?.path ?? "";
    const current = source === spot.source.id && line === spot.line;
    const link = { class: "row", href: withParameters(route, { source, line }), title: path, "aria-current": current && "true" };
    return h("li", {}, h("a", link, span("", `${fileName(path)}:${line}`), figures(gas)));
  }
  const remainder = (label2, gas) => gas > 0 && h("li", { class: "row" }, span("muted", label2), figures(gas));
  const ranked = costliestFirst(lines);
  const rest = ranked.slice(LISTED_LINES).reduce((sum2, { gas }) => sum2 + gas, 0);
  const rows = ranked.slice(0, LISTED_LINES).map(row);
  rows.splice(ranked.filter(({ gas }) => gas >= unattributed).length, 0, remainder("No source line", unattributed));
  const list = h("ol", { class: "pane costs" }, rows, remainder("Other lines", rest));
  return h("div", { class: "line-panes" }, titledPane("Gas by line", h("h2", {}, "Gas by line"), list), titledPane("Source", sourcePicker(sources), emptyListing()));
}
function fillLinePanes(page, { lines }, spot) {
  const gasAt = new Map(lines.filter(({ source }) => source === spot.source.id).map(({ line, gas }) => [line, gas]));
  const most = lines.reduce((most2, { gas }) => Math.max(most2, gas), 1);
  showChoice(page, spot.source);
  fillListing(page, spot.source, (line) => {
    const [gas, current] = [gasAt.get(line), line === spot.line];
    return { figure: gas === void 0 ? "" : grouped(gas), share: (gas ?? 0) / most, current, tone: current ? "running" : "" };
  });
}

// src/pages/profile.ts
function sum({ intrinsic, execution, refund, floor, gasUsed }) {
  const term = (sign, label2, gas) => [
    sign && span("sign", sign),
    h("dl", {}, h("dt", {}, label2), h("dd", {}, grouped(gas)))
  ];
  return h(
    "section",
    { class: "sum", "aria-label": "Sum" },
    term("", "Intrinsic", intrinsic),
    term("+", "Execution", execution),
    term("−", "Refund", refund),
    floor > 0 && term("+", "Up to the calldata floor", floor),
    term("=", "Gas used", gasUsed)
  );
}
var profilePage = executionPage(async (route, execution) => {
  const profile = await readProfile(execution.target);
  const { node, path } = zoomTrail(route, profile.root).zoomed;
  const spot = chosenSpot(route, profile, path.length > 0 ? node.place : null);
  const caption = [h("h2", {}, "Flame graph"), span("muted", span("code", node.name), `: ${describeGas(node, profile.execution)}`)];
  const parts = [
    titledPane("Flame graph", caption, flameGraph(route, profile.root)),
    spot ? linePanes(route, profile, spot) : panel(note("No known build has the source of this code, so there is no gas by line."))
  ];
  return {
    title: `Gas of ${execution.name}`,
    content: [executionHeading(execution, "profile"), sum(profile), profile.execution > 0 ? parts : panel(note("No code used gas."))],
    onDrawn(page) {
      if (spot) fillLinePanes(page, profile, spot);
      revealCurrent(page, route.query.toString());
    }
  };
});

// src/parts/call-tree.ts
var DEEPEST_INDENT = 12;
var LONGEST_OUTCOME = 200;
function flatten(frame, depth, start, rows) {
  rows.push({ frame, depth, start });
  let next = start;
  for (const call of frame.calls) {
    flatten(call, depth + 1, next, rows);
    next += call.gasUsed;
  }
  return rows;
}
function outcome({ error, returns }) {
  if (error) return h("div", { class: "code error" }, `✕ ${clipped(error.text, LONGEST_OUTCOME)}`);
  if (!returns?.length) return null;
  return span("code muted", ` → ${clipped(returns.map(({ text }) => text).join(", "), LONGEST_OUTCOME)}`);
}
function describe({ frame, depth }) {
  const kind = frame.type !== "CALL" && [" ", span("tag", frame.type.toLowerCase())];
  const value = frame.value && BigInt(frame.value) > 0n && [" ", span("tag", ether(frame.value))];
  const tooDeep = depth > DEEPEST_INDENT && [" ", span("tag", `depth ${depth}`)];
  const element = h("div", { class: depth > 0 ? "frame inner" : "frame" }, summary(frame.call.text), kind, value, tooDeep, outcome(frame));
  element.style.setProperty("--depth", String(Math.min(depth, DEEPEST_INDENT)));
  return element;
}
function callTree(route, root) {
  const rows = flatten(root, 0, 0, []);
  const scale = rows.reduce((most, { frame, start }) => Math.max(most, start + frame.gasUsed), 1);
  const gasBar = ({ frame, start }) => span(frame.error ? "gas failed" : "gas", bar(frame.gasUsed / scale, start / scale));
  return paged(
    route,
    "calls",
    rows,
    (items) => table({
      items,
      columns: [
        { title: "Call", cell: describe, kind: "wide" },
        { title: "To", cell: ({ frame }) => frame.to && addressLink(frame.to) },
        { title: "Gas", cell: ({ frame }) => grouped(frame.gasUsed), kind: "number" },
        { title: "Share of gas", cell: gasBar }
      ]
    })
  );
}

// src/parts/changes.ts
function difference({ before, after }) {
  const change = BigInt(after) - BigInt(before);
  return change > 0n ? span("gain", `+${ether(change)}`) : span("loss", ether(change));
}
function balanceTable(items, miner) {
  return table({
    items,
    columns: [
      { title: "Address", cell: ({ address, name }) => [addressLink(address, name), address === miner && [" ", span("tag", "miner")]], kind: "wide" },
      { title: "Before", cell: ({ before }) => span("muted", ether(before)), kind: "number" },
      { title: "After", cell: ({ after }) => ether(after), kind: "number" },
      { title: "Change", cell: difference, kind: "number" }
    ]
  });
}
function word2(text) {
  if (!/^0x[0-9a-f]+$/i.test(text)) return span("code word", text);
  const value = BigInt(text);
  return h("span", { class: "code word", title: text }, value < 2n ** 112n ? value.toString() : quantity(value));
}
function variable2({ variable: variable3, slot }) {
  return h("span", { class: "code variable", title: `slot ${slot}` }, variable3 ?? `slot ${shortHex(quantity(slot))}`);
}
function storageTable(items) {
  return table({
    items,
    columns: [
      { title: "Contract", cell: ({ address, name }) => addressLink(address, name) },
      { title: "Variable", cell: variable2 },
      { title: "Before", cell: ({ before }) => span("muted", word2(before)) },
      { title: "After", cell: ({ after }) => word2(after), kind: "wide" }
    ]
  });
}

// src/parts/failure.ts
function stackFrame(frame) {
  const name = [frame.contract ?? shortHex(frame.address), frame.function].filter(Boolean).join(".");
  const place2 = frame.file && [frame.file, frame.line, frame.column].filter((part) => part !== null).join(":");
  const where = h("div", { class: "where" }, h("a", { class: "code", href: `#/address/${frame.address}` }, name), span("code muted", place2));
  const source = frame.source && h("pre", { class: "source" }, span("line", String(frame.line ?? "")), h("code", {}, frame.source.trim()));
  return h("li", {}, where, source);
}
function failureCard(route, hash, error, frames) {
  const stack2 = frames.length > 0 && paged(route, "stack", frames, (page) => h("ol", { class: "stack" }, page.map(stackFrame)));
  const debug = h("a", { class: "button", href: targetHref("debug", hash) }, "Debug");
  const reason = h("div", { class: "reason" }, h("p", { class: "code long" }, error.text), debug);
  return keyed("Failure", h("section", { class: "card failure", "aria-label": "Failure" }, reason, stack2));
}

// src/pages/transaction.ts
var TYPE_NAMES = ["legacy", "access list", "EIP-1559", "blobs", "EIP-7702"];
function fee({ gasUsed, effectiveGasPrice, blobGasUsed, blobGasPrice }) {
  if (!effectiveGasPrice) return null;
  const total = BigInt(gasUsed) * BigInt(effectiveGasPrice) + BigInt(blobGasUsed ?? 0) * BigInt(blobGasPrice ?? 0);
  return [ether(total), span("muted", ` at ${gwei(effectiveGasPrice)}`)];
}
function detailsCard(transaction, receipt, block, contract) {
  const { from, to, value, gas, nonce, type } = transaction;
  const created = receipt?.status !== "0x0" && receipt?.contractAddress;
  const details = facts({
    Block: block && [blockLink(block.number), span("muted", ` at ${dateTime(block.timestamp)}`)],
    From: fullAddressLink(from),
    To: to && fullAddressLink(to, contract),
    Created: created && fullAddressLink(created, contract),
    Value: ether(value),
    Gas: receipt ? [grouped(receipt.gasUsed), span("muted", ` of ${grouped(gas)}`)] : `up to ${grouped(gas)}`,
    Fee: receipt && fee(receipt),
    Nonce: grouped(nonce),
    Type: type && [String(Number(type)), span("muted", ` ${TYPE_NAMES[Number(type)] ?? ""}`)]
  });
  return card("Details", details);
}
function inputCard({ input }, call) {
  if (input === "0x") return null;
  const params = call?.arguments;
  const decoded = params?.length ? paramTable(params) : note(params ? "No arguments." : "No known ABI describes this input.");
  return card("Input", decoded, rawBytes("Raw input", input));
}
function effects(route, decoded, block) {
  const list = (title, name, items, draw2) => items.length > 0 && card(title, paged(route, name, items, draw2));
  const lines = (page) => h("ol", { class: "console code" }, page.map((line) => h("li", { class: "long" }, line)));
  return [
    decoded.trace && card("Calls", callTree(route, decoded.trace)),
    list("Console", "console", decoded.console, lines),
    list("Events", "events", decoded.events, eventTable),
    list("Balance changes", "balances", decoded.balanceChanges, (page) => balanceTable(page, block?.miner)),
    list("Storage changes", "storage", decoded.storageChanges, storageTable)
  ];
}
var transactionPage = async (route) => {
  const hash = route.subject;
  const transaction = isHash(hash) ? await getTransaction(hash) : null;
  if (!transaction) return notFound(`The chain has no transaction ${hash}. A revert may have undone it.`);
  const decoding = orRefusal(rpc("devnode_decodeTransaction", hash));
  const [receipt, { reply: decoded, refusal }] = await Promise.all([getReceipt(hash), decoding]);
  const [block, stack2] = await Promise.all([
    receipt && getBlock(receipt.blockNumber),
    decoded?.error && optional(rpc("devnode_stackTrace", hash))
  ]);
  const status = decoded?.status ?? (!receipt ? "pending" : receipt.status === "0x0" ? "failed" : "success");
  const call = decoded?.call;
  const name = callName(call, "Transaction");
  return {
    title: `${name} ${shortHex(hash)}`,
    content: [
      executionHeading({ target: transaction.hash, name, status, isTransaction: true }, "tx"),
      decoded?.error && failureCard(route, hash, decoded.error, stack2?.frames ?? []),
      columns(detailsCard(transaction, receipt, block, call?.contract), inputCard(transaction, call)),
      decoded && effects(route, decoded, block),
      refusal && card("Calls", note(`The node could not decode this transaction: ${refusal}`))
    ]
  };
};

// src/pages/index.ts
var PAGES = /* @__PURE__ */ new Map([
  ["", overviewPage],
  ["accounts", accountsPage],
  ["address", addressPage],
  ["block", blockPage],
  ["blocks", blocksPage],
  ["controls", controlsPage],
  ["coverage", coveragePage],
  ["debug", debugPage],
  ["events", async (route) => titled("Events", panel(await eventHistory(route)))],
  ["gas-report", gasReportPage],
  ["pool", poolPage],
  ["profile", profilePage],
  ["transactions", async (route) => titled("Transactions", panel(await transactionHistory(route)))],
  ["tx", transactionPage]
]);

// src/shell/screen.ts
var main = h("main", { tabindex: "-1" });
var problem = h("div", { class: "problem", role: "alert" });
var reads = 0;
var place;
var placeOf = ({ page, subject }) => `${page}/${subject}`;
function draw(route, { title, content, onDrawn }) {
  const moved = place !== void 0 && place !== placeOf(route);
  place = placeOf(route);
  document.title = `${title} · devnode`;
  showSection(route.page);
  patch(main, keyed(place, h("div", { class: "page" }, content)));
  onDrawn?.(main);
  if (!moved) return;
  window.scrollTo(0, 0);
  if (!(document.activeElement instanceof HTMLInputElement)) main.focus({ preventScroll: true });
}
function showProblem(error) {
  if (!(error instanceof Disconnected)) patch(problem, h("p", {}, messageOf(error)));
}
async function refresh() {
  const [read3, route] = [++reads, currentRoute()];
  try {
    const chain = await readChain();
    const view = await PAGES.get(route.page)?.(route, chain) ?? notFound("The explorer has no such page.");
    if (read3 !== reads) return;
    showChain(chain);
    patch(problem, null);
    draw(route, view);
  } catch (error) {
    if (read3 !== reads) return;
    showProblem(error);
    if (place !== placeOf(route)) draw(route, titled(error instanceof Disconnected ? "Waiting for the node" : "This page could not be read"));
  }
}

// src/shell/throttle.ts
var LEAST_REST_MS = 250;
var LONGEST_REST_MS = 5e3;
var REST_PER_WORK = 3;
function throttle(work) {
  let busy = false;
  let wanted = false;
  async function run() {
    busy = true;
    try {
      while (wanted) {
        wanted = false;
        const start = performance.now();
        await work();
        const rest = Math.max(LEAST_REST_MS, (performance.now() - start) * REST_PER_WORK);
        await new Promise((done) => setTimeout(done, Math.min(rest, LONGEST_REST_MS)));
      }
    } finally {
      busy = false;
    }
  }
  return () => {
    wanted = true;
    if (!busy) void run();
  };
}

// src/main.ts
var refreshSoon = throttle(async () => {
  if (!document.hidden) await refresh();
});
document.body.append(skipButton(main), header, problem, main);
window.addEventListener("hashchange", () => void refresh());
document.addEventListener("visibilitychange", refreshSoon);
document.addEventListener(ACTION_DONE, refreshSoon);
listenToDebugger({ redraw: refresh, report: showProblem });
connect({ onChange: refreshSoon, onConnection: showConnection });
