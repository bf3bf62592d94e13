// A form for each function of a contract's ABI.
import { parseEther, shortHex } from "../format.ts";
import type { AbiEntry, AbiParameter, Decoded } from "../node/decoded.ts";
import { orRefusal, rpc } from "../node/socket.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { actionForm, field, select, textInput } from "../ui/form.ts";
import { card, note } from "../ui/layout.ts";
import { kept } from "../ui/patch.ts";
import { debugLink, transactionLink } from "./links.ts";
import { statusBadge } from "./transactions.ts";
import { paramValue } from "./values.ts";

interface Request {
  from: string | undefined;
  to: string;
  data: string;
  value: string;
}

const onlyReads = ({ stateMutability }: AbiEntry): boolean => stateMutability === "view" || stateMutability === "pure";

function canonicalType({ type, components }: AbiParameter): string {
  return components ? type.replace("tuple", `(${components.map(canonicalType).join(",")})`) : type;
}

function returned({ error, trace }: Decoded): Child {
  if (error) return span("error", error.text);
  if (!trace?.returns?.length) return span("code long", trace?.output ?? "0x");
  return trace.returns.map((param) => h("div", {}, param.name && span("code muted", `${param.name}: `), paramValue(param)));
}

/** The link names the block, so that it shows the same execution after more are mined. */
const debugCallLink = async (call: Request): Promise<HTMLElement> => debugLink({ call, block: await rpc<string>("eth_blockNumber") });

async function read(request: Request): Promise<Child> {
  const [link, decoded] = await Promise.all([debugCallLink(request), rpc<Decoded>("devnode_decodeCall", request)]);
  return [link, returned(decoded)];
}

async function write(request: Request): Promise<Child> {
  const { reply: hash, refusal } = await orRefusal(rpc<string>("eth_sendTransaction", request));
  if (!hash) return [await debugCallLink(request), span("error", refusal)];
  const decoded = await rpc<Decoded | null>("devnode_decodeTransaction", hash);
  const outcome = [decoded && statusBadge(decoded.status), " ", transactionLink(hash), " ", decoded?.error && span("error", decoded.error.text)];
  return [decoded?.error && debugLink(hash), outcome];
}

function functionForm(to: string, entry: AbiEntry, sender: () => string | undefined): HTMLElement {
  const params = (entry.inputs ?? []).map((param) => ({ ...param, input: textInput({ placeholder: canonicalType(param) }) }));
  const signature = `${entry.name}(${params.map(canonicalType).join(",")})`;
  const payment = entry.stateMutability === "payable" ? textInput({ placeholder: "0", inputmode: "decimal" }) : null;
  const form = actionForm({
    key: signature,
    button: onlyReads(entry) ? "Read" : "Send",
    fields: [
      h("h3", { class: "code" }, entry.name),
      params.map(({ name, input }, index) => field(name || `argument ${index + 1}`, input)),
      payment && field("Ether to send", payment),
    ],
    async run() {
      const data = await rpc<string>("devnode_encodeCall", signature, params.map(({ input }) => input.value));
      const request = { from: sender(), to, data, value: parseEther(payment?.value || "0") };
      return onlyReads(entry) ? read(request) : write(request);
    },
  });
  form.ariaLabel = signature;
  form.classList.add("function");
  return form;
}

export function contractForms(address: string, abi: AbiEntry[], accounts: string[]): HTMLElement {
  const sender = select(accounts.map((account, index) => [account, `account ${index} (${shortHex(account)})`]));
  const functions = abi.filter(({ type }) => type === "function");
  const group = (title: string, entries: AbiEntry[]) =>
    card(title, entries.length > 0 ? entries.map((entry) => functionForm(address, entry, () => sender.value || undefined)) : note("None."));
  const hint = span("muted", "Numbers may carry a unit, as in 1.5 ether. An array is [1,2], and a struct is (0x…,true).");
  const forms = h(
    "div",
    { class: "page" },
    h("div", { class: "sender" }, field("Sender", sender), hint),
    group("Read", functions.filter(onlyReads)),
    group("Write", functions.filter((entry) => !onlyReads(entry))),
  );
  // Only another ABI, after a rebuild or an upgrade, replaces the forms.
  return kept(JSON.stringify(functions), forms);
}
