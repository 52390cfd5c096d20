import type { Tick } from '../loop/tick.js';
import type { PlanStatus } from '../planner/driver.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import { speedOf } from '../vehicle/state.js';
import { ContactMonitor } from './contact-monitor.js';
import { RoadMonitor } from './road-monitor.js';
import { Timings } from './timings.js';

/** Everything that is measured over a run, in constant memory. It sees the true world, not the sensor's. */
export class Metrics {
  readonly contact = new ContactMonitor();
  readonly road: RoadMonitor;
  readonly planMs = new Timings();
  readonly planStatus: Partial<Record<PlanStatus, number>> = {};
  readonly peaks = { decel: 0, lateralAccel: 0, yawRate: 0 };
  emergencyBraking = false;
  time = 0;

  readonly #ordinaryDecel: number;

  constructor({ road, ego }: Scenario, settings: Settings) {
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
    if (this.contact.collision) return; // A blow is not the driver's braking.
    peaks.decel = Math.max(peaks.decel, -ego.acceleration);
    peaks.yawRate = Math.max(peaks.yawRate, Math.abs(ego.yawRate));
    peaks.lateralAccel = Math.max(peaks.lateralAccel, Math.abs(ego.yawRate) * speedOf(ego));
  }
}
