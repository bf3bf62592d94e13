// Built from packages/explorer by npm run build. Do not edit.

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
function rpc(method, ...params) {
  if (socket?.readyState !== WebSocket.OPEN) return Promise.reject(new Disconnected());
  const id = ++lastId;
  socket.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
  return new Promise((resolve, reject) => waiting.set(id, { resolve: (result) => resolve(result), reject }));
}
async function optional(request) {
  try {
    return await request;
  } catch (error) {
    if (error instanceof Disconnected) throw error;
    return null;
  }
}
function settle(id, { result, error }) {
  const request = waiting.get(id);
  waiting.delete(id);
  if (error) request?.reject(new Error(error.message));
  else request?.resolve(result);
}
function connect(listener, retryMs = FIRST_RETRY_MS) {
  socket = new WebSocket(rpcUrl.replace(/^http/, "ws"));
  socket.onopen = () => {
    retryMs = FIRST_RETRY_MS;
    listener.onConnection(true);
    rpc("eth_subscribe", "changes").then(listener.onChange, listener.onChange);
  };
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    if (message.method === "eth_subscription") listener.onChange();
    else if (message.id !== void 0) settle(message.id, message);
  };
  socket.onclose = () => {
    for (const { reject } of waiting.values()) reject(new Disconnected());
    waiting.clear();
    listener.onConnection(false);
    setTimeout(() => connect(listener, Math.min(retryMs * 2, LAST_RETRY_MS)), retryMs);
  };
}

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
var messageOf = (error) => String(error?.message ?? error);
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
function facts(entries) {
  const shown = Object.entries(entries).filter(([, value]) => value);
  return h("dl", { class: "facts" }, shown.map(([label, value]) => keyed(label, h("div", {}, h("dt", {}, label), h("dd", {}, value)))));
}
function rawBytes(label, hex) {
  return h("details", { class: "raw" }, h("summary", {}, label, " ", span("muted", byteCount(hex))), h("pre", { tabindex: "0" }, hex));
}
function bar(share, start = 0) {
  const fill = span("fill");
  fill.style.width = `${share * 100}%`;
  fill.style.marginLeft = `${start * 100}%`;
  return h("span", { class: "bar", "aria-hidden": "true" }, share > 0 && fill);
}

// src/node/standard.ts
function getBlock(id) {
  return isHash(String(id)) ? rpc("eth_getBlockByHash", id, false) : rpc("eth_getBlockByNumber", quantity(id), false);
}
var getTransaction = (hash) => rpc("eth_getTransactionByHash", hash);
var getReceipt = (hash) => rpc("eth_getTransactionReceipt", hash);
var getMetadata = () => rpc("anvil_metadata");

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
  const button = h("button", { type: "button", class: "theme", "aria-label": "Dark theme", title: "Switch between light and dark" });
  let chosen = withStorage((storage) => storage.getItem(STORAGE_KEY));
  const isDark = () => chosen ? chosen === "dark" : systemIsDark.matches;
  function apply() {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    button.ariaPressed = String(isDark());
  }
  button.addEventListener("click", () => {
    const theme = isDark() ? "light" : "dark";
    chosen = theme;
    withStorage((storage) => storage.setItem(STORAGE_KEY, theme));
    apply();
  });
  systemIsDark.addEventListener("change", apply);
  apply();
  return button;
}

// src/shell/header.ts
var SECTIONS = [
  ["Overview", [""]],
  ["Accounts", ["accounts"]],
  ["Blocks", ["blocks", "block"]],
  ["Transactions", ["transactions", "tx"]],
  ["Events", ["events"]],
  ["Pool", ["pool"]],
  ["Controls", ["controls"]]
];
var sections = h("nav", { "aria-label": "Sections" });
var chainState = span("chain");
var connection = h("span", { class: "connection", role: "status" }, "Connecting");
var branch = /^\/branch\/([^/]+)/.exec(location.pathname)?.[1];
var brand = h("a", { class: "brand", href: "#/" }, "devnode", branch && span("tag", branch));
var header = h("header", {}, h("div", {}, brand, sections, searchForm(), span("state", chainState, connection), themeButton()));
function showSection(page) {
  patch(sections, SECTIONS.map(([label, pages]) => h("a", { href: `#/${pages[0]}`, "aria-current": pages.includes(page) && "page" }, label)));
}
function showChain({ head, mining }) {
  patch(chainState, [!mining && badge("waiting", "Paused"), span("muted", `Block ${grouped(head.number)}`)]);
}
function showConnection(open) {
  connection.className = open ? "connection open" : "connection closed";
  patch(connection, open ? "Live" : "Reconnecting");
}
function skipButton(target) {
  const button = h("button", { class: "skip", type: "button" }, "Skip to content");
  button.addEventListener("click", () => target.focus());
  return button;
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

// src/route.ts
function currentRoute() {
  const [path = "", query] = location.hash.replace(/^#\/?/, "").split("?");
  const [page = "", subject = ""] = path.split("/");
  return { page, subject, query: new URLSearchParams(query) };
}
function withParameter(route, name, value) {
  const query = new URLSearchParams(route.query);
  if (value === null) query.delete(name);
  else query.set(name, String(value));
  const [path, search] = [[route.page, route.subject].filter(Boolean).join("/"), query.toString()];
  return search ? `#/${path}?${search}` : `#/${path}`;
}
function countParameter(route, name) {
  const text = route.query.get(name) ?? "";
  return /^\d{1,15}$/.test(text) ? Number(text) : void 0;
}

// src/ui/pager.ts
var PAGE_SIZE = 25;
function pager(summary2, links) {
  if (!Object.values(links).some(Boolean)) return null;
  const anchors = Object.entries(links).map(([label, href]) => keyed(label, h("a", { class: "button", href }, label)));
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
function addressLink(address, name) {
  const label = name ?? accountName(address);
  return h("a", { class: label ? "name" : "code", href: `#/address/${address}`, title: address }, label ?? shortHex(address));
}
function fullAddressLink(address, name) {
  const label = name ?? accountName(address);
  return [h("a", { class: "code", href: `#/address/${address}` }, address), label && [" ", span("tag", label)]];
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
  const button = h("button", { type: "button", class: "small" }, "Show key");
  async function toggle() {
    const shown = output.hasChildNodes() ? null : await rpc("devnode_privateKey", address).then(
      (key) => span("code secret", key),
      (error) => span("error", messageOf(error))
    );
    output.replaceChildren(...nodes(shown));
    button.textContent = shown ? "Hide key" : "Show key";
  }
  button.addEventListener("click", () => void toggle());
  return kept(address, h("div", { class: "key" }, button, output));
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
var field = (label, control) => h("label", { class: "field" }, span("label", label), control);
function textInput(attributes = {}) {
  return h("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
}
function select(options) {
  return h("select", {}, options.map(([value, label]) => h("option", { value }, label)));
}
function actionForm({ key, fields, button, run }) {
  const output = kept("outcome", h("output"));
  const form = h("form", { class: "action" }, kept("fields", h("div", { class: "fields" }, fields)), h("button", {}, button), output);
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
  return keyed(key ?? button, form);
}

// src/parts/contract-forms.ts
var onlyReads = ({ stateMutability }) => stateMutability === "view" || stateMutability === "pure";
function canonicalType({ type, components }) {
  return components ? type.replace("tuple", `(${components.map(canonicalType).join(",")})`) : type;
}
async function read2(request) {
  const { error, trace } = await rpc("devnode_decodeCall", request);
  if (error) throw new Error(error.text);
  if (!trace?.returns?.length) return span("code long", trace?.output ?? "0x");
  return trace.returns.map((param) => h("div", {}, param.name && span("code muted", `${param.name}: `), paramValue(param)));
}
async function write(request) {
  const hash = await rpc("eth_sendTransaction", request);
  const decoded = await rpc("devnode_decodeTransaction", hash);
  return [decoded && statusBadge(decoded.status), " ", transactionLink(hash), " ", decoded?.error && span("error", decoded.error.text)];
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
  const [balance, nonce, code] = await Promise.all([
    rpc("eth_getBalance", address, "latest"),
    rpc("eth_getTransactionCount", address, "latest"),
    rpc("eth_getCode", address, "latest")
  ]);
  const hasCode = code !== "0x";
  const state = hasCode ? await optional(rpc("devnode_contractState", address)) : null;
  const history = { id: "transactions", label: "Transactions", draw: async () => panel(await transactionHistory(route, address)) };
  const tabs = [history, ...hasCode ? contractTabs(route, address, state, chain) : []];
  const open = tabs.find(({ id }) => id === route.query.get("tab")) ?? history;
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
      panel(summary2, hasCode && rawBytes("Code", code)),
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
async function readRow(hash, decode2) {
  const [transaction, receipt, decoded] = await Promise.all([
    getTransaction(hash),
    getReceipt(hash),
    decode2 ? optional(rpc("devnode_decodeTransaction", hash)) : null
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
  const decode2 = await isCheapToDecode(block);
  const rows = await Promise.all(block.transactions.slice(offset, offset + PAGE_SIZE).map((hash) => readRow(hash, decode2)));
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
function word(text) {
  if (!/^0x[0-9a-f]+$/i.test(text)) return span("code word", text);
  const value = BigInt(text);
  return h("span", { class: "code word", title: text }, value < 2n ** 112n ? value.toString() : quantity(value));
}
function variable({ variable: variable2, slot }) {
  return h("span", { class: "code variable", title: `slot ${slot}` }, variable2 ?? `slot ${shortHex(quantity(slot))}`);
}
function storageTable(items) {
  return table({
    items,
    columns: [
      { title: "Contract", cell: ({ address, name }) => addressLink(address, name) },
      { title: "Variable", cell: variable },
      { title: "Before", cell: ({ before }) => span("muted", word(before)) },
      { title: "After", cell: ({ after }) => word(after), kind: "wide" }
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
function failureCard(route, error, frames) {
  const stack = frames.length > 0 && paged(route, "stack", frames, (page) => h("ol", { class: "stack" }, page.map(stackFrame)));
  const reason = h("p", { class: "reason code long" }, error.text);
  return keyed("Failure", h("section", { class: "card failure", "aria-label": "Failure" }, reason, stack));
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
async function decode(hash) {
  try {
    return { decoded: await rpc("devnode_decodeTransaction", hash) };
  } catch (error) {
    if (error instanceof Disconnected) throw error;
    return { decoded: null, refusal: messageOf(error) };
  }
}
var transactionPage = async (route) => {
  const hash = route.subject;
  const transaction = isHash(hash) ? await getTransaction(hash) : null;
  if (!transaction) return notFound(`The chain has no transaction ${hash}. A revert may have undone it.`);
  const [receipt, { decoded, refusal }] = await Promise.all([getReceipt(hash), decode(hash)]);
  const [block, stack] = await Promise.all([
    receipt && getBlock(receipt.blockNumber),
    decoded?.error && optional(rpc("devnode_stackTrace", hash))
  ]);
  const status = decoded?.status ?? (!receipt ? "pending" : receipt.status === "0x0" ? "failed" : "success");
  const call = decoded?.call;
  const name = call?.function ? [call.contract, call.function].filter(Boolean).join(".") : "Transaction";
  return {
    title: `${name} ${shortHex(hash)}`,
    content: [
      heading(name, statusBadge(status), span("code muted subject", transaction.hash)),
      decoded?.error && failureCard(route, decoded.error, stack?.frames ?? []),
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
  ["events", async (route) => titled("Events", panel(await eventHistory(route)))],
  ["pool", poolPage],
  ["transactions", async (route) => titled("Transactions", panel(await transactionHistory(route)))],
  ["tx", transactionPage]
]);

// src/shell/screen.ts
var main = h("main", { tabindex: "-1" });
var problem = h("div", { class: "problem", role: "alert" });
var reads = 0;
var place;
var placeOf = ({ page, subject }) => `${page}/${subject}`;
function draw(route, { title, content }) {
  const moved = place !== void 0 && place !== placeOf(route);
  place = placeOf(route);
  document.title = `${title} · devnode`;
  showSection(route.page);
  patch(main, keyed(place, h("div", { class: "page" }, content)));
  if (!moved) return;
  window.scrollTo(0, 0);
  if (!(document.activeElement instanceof HTMLInputElement)) main.focus({ preventScroll: true });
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
    if (!(error instanceof Disconnected)) patch(problem, h("p", {}, messageOf(error)));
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
connect({ onChange: refreshSoon, onConnection: showConnection });
