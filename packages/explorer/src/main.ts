import { listenToDebugger } from "./debugger/input.ts";
import { connect } from "./node/socket.ts";
import { header, showConnection, skipButton } from "./shell/header.ts";
import { main, problem, refresh, showProblem } from "./shell/screen.ts";
import { throttle } from "./shell/throttle.ts";
import { ACTION_DONE } from "./ui/form.ts";

const refreshSoon = throttle(async () => {
  if (!document.hidden) await refresh();
});

document.body.append(skipButton(main), header, problem, main);
window.addEventListener("hashchange", () => void refresh());
document.addEventListener("visibilitychange", refreshSoon);
document.addEventListener(ACTION_DONE, refreshSoon);
listenToDebugger({ redraw: refresh, report: showProblem });
connect({ onChange: refreshSoon, onConnection: showConnection });
