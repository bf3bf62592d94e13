import { onchainTable } from "ponder";

/** One row for each event that Ponder has handled, and has not taken back. */
export const entry = onchainTable("entry", (column) => ({
  id: column.text().primaryKey(),
  chainId: column.integer().notNull(),
  kind: column.text().notNull(),
  text: column.text().notNull(),
}));
