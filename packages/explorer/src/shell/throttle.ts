const LEAST_REST_MS = 250;
const LONGEST_REST_MS = 5000;
/** Resting this many times as long as the work took bounds the share of the node's time that an open page takes. */
const REST_PER_WORK = 3;

/** Runs `work` at once, unless it runs or rests. Any number of calls meanwhile make one more run afterwards. */
export function throttle(work: () => Promise<void>): () => void {
  let busy = false;
  let wanted = false;
  async function run(): Promise<void> {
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
