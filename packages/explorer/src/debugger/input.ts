// Turns keys and clicks into the debugger's commands, and runs them in order.
import { readRecording } from "../node/recording.ts";
import { currentRoute } from "../route.ts";
import { targetOf } from "../target.ts";
import { COMMANDS, breakAt, type Command } from "./commands.ts";
import { readPosition, stepHref } from "./position.ts";

/** Browsers ignore a page that changes its URL more than about twenty times a second, as a held key would. */
const LEAST_REPEAT_MS = 60;

interface Screen {
  redraw: () => Promise<void>;
  report: (error: unknown) => void;
}

export function listenToDebugger({ redraw, report }: Screen): void {
  let queue = Promise.resolve();
  let waiting = 0;
  let lastKeyTime = 0;

  /** Each command starts from the URL that the one before it left, however fast the keys came. */
  async function run(command: Command, backwards: boolean): Promise<void> {
    const [route, from] = [currentRoute(), location.hash];
    const target = route.page === "debug" && targetOf(route);
    if (!target) return;
    const href = await command(await readPosition(route, target, await readRecording(target)), backwards);
    if (location.hash !== from) return;
    // Replacing leaves the browser's Back button leading out of the debugger.
    if (href) history.replaceState(null, "", href);
    await redraw();
  }

  function enqueue(command: Command | undefined, backwards = false): void {
    if (!command) return;
    waiting++;
    queue = queue.then(() => run(command, backwards)).catch(report).finally(() => waiting--);
  }

  document.addEventListener("keydown", (event) => {
    const { target, key, shiftKey, repeat, timeStamp } = event;
    const typing = target instanceof HTMLInputElement && target.type !== "range";
    const command = COMMANDS.get(key.toLowerCase());
    if (!command || typing || event.ctrlKey || event.metaKey || event.altKey || !document.querySelector(".debugger")) return;
    event.preventDefault();
    if (repeat && (waiting > 0 || timeStamp - lastKeyTime < LEAST_REPEAT_MS)) return;
    lastKeyTime = timeStamp;
    enqueue(command, shiftKey);
  });

  document.addEventListener("click", ({ target }) => {
    const button = target instanceof Element ? target.closest<HTMLElement>(".debugger button") : null;
    const { command, backwards, breakpoint } = button?.dataset ?? {};
    if (breakpoint) enqueue(breakAt(Number(breakpoint)));
    else if (command) enqueue(COMMANDS.get(command), backwards !== undefined);
  });

  document.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement && target.matches(".timeline input"))) return;
    const step = target.valueAsNumber;
    enqueue(({ route }) => stepHref(route, step));
  });
}
