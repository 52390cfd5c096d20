import type { Tick } from '../loop/tick.js';
import type { PlanStatus } from '../planner/driver.js';
import type { Director, Scenario } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import { speedOf } from '../vehicle/state.js';
import { ContactMonitor } from './contact-monitor.js';
import { CutInWindow } from './cut-in-window.js';
import { ProgressMonitor } from './progress-monitor.js';
import { R157Monitor } from './r157.js';
import { RoadMonitor } from './road-monitor.js';
import { Timings } from './timings.js';

/** Everything that is measured over a run, in constant memory. It sees the true world, not the sensor's. */
export class Metrics {
  readonly contact: ContactMonitor;
  readonly progress: ProgressMonitor;
  readonly cutIn: CutInWindow;
  readonly r157: R157Monitor;
  readonly road: RoadMonitor;
  readonly planMs = new Timings();
  readonly planStatus: Partial<Record<PlanStatus, number>> = {};
  readonly peaks = { decel: 0, lateralAccel: 0, yawRate: 0, jerk: 0 };
  emergencyBraking = false;
  time = 0;

  readonly #ordinaryDecel: number;
  #former: Tick | undefined;

  constructor({ road, ego }: Scenario, settings: Settings, director: Director) {
    this.contact = new ContactMonitor(settings.criteria.collision);
    this.progress = new ProgressMonitor(road, ego);
    this.r157 = new R157Monitor(road, ego.lane);
    this.cutIn = new CutInWindow(director);
    this.road = new RoadMonitor(road, ego.lane);
    this.#ordinaryDecel = settings.limits.decel;
  }

  observe(tick: Tick): void {
    const { ego, plan } = tick;
    const { peaks } = this;
    const status = plan.status ?? 'unchecked';
    this.time = tick.time;
    this.road.observe(tick);
    this.contact.observe(tick, this.road.strayed);
    this.planMs.record(tick.planMs);
    this.planStatus[status] = (this.planStatus[status] ?? 0) + 1;
    this.emergencyBraking ||= -plan.controls[0][0] > this.#ordinaryDecel + 1e-6;
    this.progress.observe(tick);
    this.r157.observe(tick);
    const former = this.#former;
    this.#former = tick;
    if (this.contact.failed) return; // A blow is not the driver's braking.
    this.cutIn.observe(tick);
    if (former) {
      peaks.jerk = Math.max(
        peaks.jerk,
        Math.abs(ego.acceleration - former.ego.acceleration) / (tick.time - former.time),
      );
    }
    peaks.decel = Math.max(peaks.decel, -ego.acceleration);
    peaks.yawRate = Math.max(peaks.yawRate, Math.abs(ego.yawRate));
    peaks.lateralAccel = Math.max(peaks.lateralAccel, Math.abs(ego.yawRate) * speedOf(ego));
  }
}
