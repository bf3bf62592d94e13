import { setTimeout as sleep } from "node:timers/promises";
import type { Difference } from "../harness/differences.ts";
import { ACCEPTED } from "./accepted/index.ts";
import type { Client, Fields, Request } from "./client.ts";
import { compareChains, compareReplies } from "./compare.ts";
import type { Exception } from "./exception.ts";
import type { Situation } from "./moves/move.ts";
import { readState } from "./state.ts";

/** Anvil and Ganache may mine, or update their fee history, after they have replied. This is how many milliseconds they get to catch up. */
const PATIENCE = Number(process.env.PATIENCE ?? 5000);

/** Only the presence of these fields, and of the items of lists, is compared, because their values depend on the time or name the node. */
const OPAQUE_FIELDS = /hash$|root$|^size$|^extraData$/i;
const maskField = (name: string, value: unknown) => (Array.isArray(value) ? value.map((item) => typeof item) : OPAQUE_FIELDS.test(name) ? typeof value : value);
const mask = (header: Fields) => Object.fromEntries(Object.entries(header).map(([name, value]) => [name, maskField(name, value)]));

/** Sends each request to devnode and to its peer, and throws at the first difference that is not accepted. */
export class Pair {
  private readonly exceptions: Exception[];
  private readonly snapshotIds: unknown[][] = [];

  constructor(
    private readonly clients: [devnode: Client, peer: Client],
    readonly situation: Situation,
  ) {
    this.exceptions = ACCEPTED[situation.dialect];
  }

  async send(request: Request): Promise<void> {
    if (this.exceptions.some(({ avoids }) => avoids?.(request, this.situation))) return;
    this.situation.history.push(request);
    const [method] = request;
    if (method.startsWith("eth_") && method !== "eth_sendTransaction") return this.expectAgreement(() => this.ask(request));
    this.fail(this.unexplained(await this.ask(request)));
    await this.compareStates();
  }

  compareStates(): Promise<void> {
    const { dialect, history } = this.situation;
    const dictated = history.slice(-1).flatMap(([method, time]) => (method === "evm_mine" ? [time] : []));
    return this.expectAgreement(async () => {
      const [devnode, peer] = await Promise.all(this.clients.map((client) => readState(client, dialect)));
      this.situation.state = devnode;
      return compareChains("state", devnode, peer, dictated);
    });
  }

  async compareNewHeads(): Promise<void> {
    this.situation.history.push(["eth_subscribe", "newHeads"], ["evm_mine"]);
    const heads = this.clients.map(async (client) => {
      await client.result("eth_subscribe", "newHeads");
      const [head] = await Promise.all([client.notification(), client.result("evm_mine")]);
      return mask(head);
    });
    const [devnode, peer] = await Promise.all(heads);
    this.fail(this.unexplained(compareChains("newHeads", devnode, peer)));
  }

  private async ask(request: Request): Promise<Difference[]> {
    const [method, snapshot] = request;
    const requestFor = (side: number): Request => (method === "evm_revert" ? [method, this.snapshotIds[Number(snapshot)][side]] : request);
    const [devnode, peer] = await Promise.all(this.clients.map((client, side) => client.reply(...requestFor(side))));
    if (method === "evm_snapshot") this.snapshotIds.push([devnode.result, peer.result]);
    return compareReplies(request, devnode, peer);
  }

  /** Repeats a read until the two nodes agree or the patience runs out. */
  private async expectAgreement(read: () => Promise<Difference[]>): Promise<void> {
    const deadline = Date.now() + PATIENCE;
    for (;;) {
      const isLastTry = Date.now() > deadline;
      const found = this.unexplained(await read());
      if (found.length === 0 || isLastTry) return this.fail(found);
      await sleep(5);
    }
  }

  private unexplained(found: Difference[]): Difference[] {
    const request = this.situation.history.at(-1) ?? ["start"];
    return found.filter((difference) => !this.exceptions.some(({ allows }) => allows?.(difference, request, this.situation)));
  }

  private fail(found: Difference[]): void {
    const lines = found.map(([path, devnode, peer]) => `${path}: devnode ${JSON.stringify(devnode)}, ${this.situation.dialect} ${JSON.stringify(peer)}`);
    if (lines.length > 0) throw new Error(lines.join("\n"));
  }
}
