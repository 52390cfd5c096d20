/** After a longer gap, as when a laptop wakes, the rest of the time is skipped. */
const MOST_CATCH_UP_MS = 2000;

/**
 * Calls `beat` on a fixed grid of the monotonic clock, with the number of periods since the last call.
 * Returns a function that stops it.
 */
export function startMetronome(periodMs: number, beat: (periods: number) => void): () => void {
  const startMs = performance.now();
  let beaten = 0;
  let timer: NodeJS.Timeout | undefined;
  let immediate: NodeJS.Immediate | undefined;

  function schedule(): void {
    const waitMs = Math.ceil(startMs + (beaten + 1) * periodMs - performance.now());
    // Node runs timers before it polls sockets. The immediate lets in what arrived during a stall.
    timer = setTimeout(() => (immediate = setImmediate(wake)), Math.max(waitMs, 0));
  }

  function wake(): void {
    const due = Math.floor((performance.now() - startMs) / periodMs) - beaten;
    beaten += due;
    schedule();
    if (due > 0) beat(Math.min(due, Math.ceil(MOST_CATCH_UP_MS / periodMs)));
  }

  schedule();
  return () => {
    clearTimeout(timer);
    clearImmediate(immediate);
  };
}
