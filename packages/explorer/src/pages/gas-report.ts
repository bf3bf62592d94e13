import { grouped, percent } from "../format.ts";
import type { GasRange, GasReport } from "../node/reports.ts";
import { orRefusal, rpc } from "../node/socket.ts";
import { reportHeading, reportIsOff } from "../parts/reports.ts";
import { h, span, type Child } from "../ui/dom.ts";
import { bar, card } from "../ui/layout.ts";
import { table, type Column } from "../ui/table.ts";
import type { Page } from "./page.ts";

/** EIP-170's limit on deployed code, in bytes. */
const CODE_SIZE_LIMIT = 24_576;

const GAS_COLUMNS: Column<GasRange>[] = [
  { title: "Minimum", cell: ({ min }) => span("muted", grouped(min)), kind: "number" },
  { title: "Median", cell: ({ median }) => h("b", {}, grouped(median)), kind: "number" },
  { title: "Maximum", cell: ({ max }) => span("muted", grouped(max)), kind: "number" },
];

function tables({ functions, deployments }: GasReport): Child {
  const most = functions.reduce((most, { median }) => Math.max(most, median), 1);
  const calls = table({
    items: functions,
    empty: "No transaction has called a known function yet.",
    columns: [
      { title: "Contract", cell: ({ contract }) => span("code muted", contract) },
      { title: "Function", cell: (row) => span("code", row.function.replaceAll(",", ", ")), kind: "wide" },
      { title: "Calls", cell: ({ calls }) => grouped(calls), kind: "number" },
      ...GAS_COLUMNS,
      { title: "Median to scale", cell: ({ median }) => bar(median / most) },
    ],
  });
  const created = table({
    items: deployments,
    empty: "No known contract has been deployed yet.",
    columns: [
      { title: "Contract", cell: ({ contract }) => span("code", contract), kind: "wide" },
      { title: "Deployed", cell: ({ count }) => grouped(count), kind: "number" },
      ...GAS_COLUMNS,
      { title: "Bytes", cell: ({ size }) => grouped(size), kind: "number" },
      { title: "Of 24,576", cell: ({ size }) => span("share", bar(Math.min(size / CODE_SIZE_LIMIT, 1)), percent(size, CODE_SIZE_LIMIT)) },
    ],
  });
  return [card("Functions", calls), card("Deployments", created)];
}

export const gasReportPage: Page = async () => {
  const { reply, refusal } = await orRefusal(rpc<GasReport>("devnode_gasReport"));
  return { title: "Gas report", content: [reportHeading("gas-report"), reply ? tables(reply) : reportIsOff(refusal)] };
};
