import { eventHistory } from "../parts/events.ts";
import { transactionHistory } from "../parts/transactions.ts";
import { panel } from "../ui/layout.ts";
import { accountsPage } from "./accounts.ts";
import { addressPage } from "./address.ts";
import { blockPage } from "./block.ts";
import { blocksPage } from "./blocks.ts";
import { controlsPage } from "./controls.ts";
import { coveragePage } from "./coverage.ts";
import { debugPage } from "./debug.ts";
import { gasReportPage } from "./gas-report.ts";
import { overviewPage } from "./overview.ts";
import { titled, type Page } from "./page.ts";
import { poolPage } from "./pool.ts";
import { profilePage } from "./profile.ts";
import { transactionPage } from "./transaction.ts";

/** By the first part of the route. */
export const PAGES = new Map<string, Page>([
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
  ["tx", transactionPage],
]);
