/** Calls the user's code. What it throws is uncaught, as from any Node callback, and does not disturb the caller. */
export function callOut<Args extends unknown[]>(callback: (...args: Args) => unknown, ...args: Args): void {
  try {
    callback(...args);
  } catch (error) {
    process.nextTick(() => {
      throw error;
    });
  }
}
