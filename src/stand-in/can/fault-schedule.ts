import type { RigFault } from './faults.js';

/** Which faults act at present. */
export class FaultSchedule {
  readonly #pending = new Set<RigFault>();
  readonly #endsMs = new Map<RigFault, number>();

  /** In the order in which they began. */
  get active(): RigFault[] {
    return [...this.#endsMs.keys()];
  }

  add(given: RigFault, nowMs: number): void {
    // A copy, so that a fault that is injected twice acts twice.
    const fault = { ...given };
    if (fault.after === undefined) this.#begin(fault, nowMs);
    else this.#pending.add(fault);
  }

  advance(nowMs: number, engagedAtMs = Infinity): void {
    for (const [fault, endMs] of this.#endsMs) if (nowMs >= endMs) this.#endsMs.delete(fault);
    for (const fault of this.#pending) {
      if ((nowMs - engagedAtMs) / 1000 < (fault.after ?? 0)) continue;
      this.#pending.delete(fault);
      this.#begin(fault, nowMs);
    }
  }

  #begin(fault: RigFault, nowMs: number): void {
    this.#endsMs.set(fault, nowMs + Math.round(1000 * (fault.lasts ?? Infinity)));
  }
}
