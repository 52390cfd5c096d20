import type { PlanStatus } from '../driver/contract.js';
import type { Tick } from '../loop/tick.js';
import type { Director, Scenario } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import { speedOf } from '../vehicle/state.js';
import { ContactMonitor } from './contact-monitor.js';
import { CriticalityMonitor } from './criticality.js';
import { CutInWindow } from './cut-in-window.js';
import { Extreme } from './extreme.js';
import { GoalMonitor } from './goal-monitor.js';
import { NearestActor } from './nearest-actor.js';
import { ProgressMonitor } from './progress-monitor.js';
import { R157Monitor } from './r157.js';
import type { Extremes, RunResult } from './result.js';
import { RoadMonitor } from './road-monitor.js';
import { Timings } from './timings.js';

/** Everything that is measured over a run, in constant memory. It sees the true world, not the sensor's. */
export class Metrics {
  readonly contact: ContactMonitor;
  readonly criticality: CriticalityMonitor;
  readonly progress: ProgressMonitor;
  readonly cutIn: CutInWindow;
  readonly r157: R157Monitor;
  readonly road: RoadMonitor;
  readonly goal: GoalMonitor | undefined;
  readonly planMs = new Timings();
  readonly planStatus: Partial<Record<PlanStatus, number>> = {};
  readonly peaks = {
    decel: new Extreme('greatest'),
    lateralAccel: new Extreme('greatest'),
    yawRate: new Extreme('greatest'),
    jerk: new Extreme('greatest'),
  };
  emergencyBraking = false;
  time = 0;
  outcome: Tick['outcome'];

  readonly #ordinaryDecel: number;
  readonly #nearest = new NearestActor();
  #former: Tick | undefined;

  constructor({ road, route, goal, ego }: Scenario, settings: Settings, director: Director) {
    this.contact = new ContactMonitor({ road, lane: ego.lane, settings }, director);
    this.criticality = new CriticalityMonitor(road);
    this.progress = new ProgressMonitor(road, ego, settings.planner.keepLane, goal?.target);
    const ownLane = route || settings.planner.overtake ? undefined : ego.lane;
    this.r157 = new R157Monitor(road, ownLane);
    this.cutIn = new CutInWindow(director);
    this.road = new RoadMonitor(road, settings.planner.overtake ? undefined : ego.lane, route?.gates);
    this.goal = goal && new GoalMonitor(goal, road);
    this.#ordinaryDecel = settings.limits.decel;
  }

  observe(tick: Tick): void {
    const { time, ego, plan } = tick;
    const { peaks } = this;
    const status = plan.status ?? 'unchecked';
    this.time = time;
    this.outcome = tick.outcome;
    this.road.observe(tick);
    this.contact.observe(tick, this.road.acrossLanes);
    this.#nearest.observe(this.contact.clearance, time, this.#former ?? tick);
    this.criticality.observe(tick);
    this.planMs.record(tick.planMs);
    this.planStatus[status] = (this.planStatus[status] ?? 0) + 1;
    this.emergencyBraking ||= -plan.controls[0][0] > this.#ordinaryDecel + 1e-6;
    this.progress.observe(tick);
    this.goal?.observe(tick);
    this.r157.observe(tick);
    const former = this.#former;
    this.#former = tick;
    if (this.contact.failed) return; // A blow is not the driver's braking.
    this.cutIn.observe(tick);
    if (former)
      peaks.jerk.offer(Math.abs(ego.acceleration - former.ego.acceleration) / (time - former.time), time);
    peaks.decel.offer(Math.max(0, -ego.acceleration), time);
    peaks.yawRate.offer(Math.abs(ego.yawRate), time);
    peaks.lateralAccel.offer(Math.abs(ego.yawRate) * speedOf(ego), time);
  }

  extremes(desiredSpeed: number): Extremes {
    const { road, progress, time } = this;
    const possible = desiredSpeed * time - progress.forgone;
    return {
      edgeClearance: road.edgeClearance.value,
      idle: progress.idle.seconds,
      lineRiding: road.lineRiding.seconds,
      progress: possible > 0 ? progress.distance / possible : null,
      nearest: this.#nearest.nearest,
    };
  }

  peakValues(): RunResult['peaks'] {
    const { decel, lateralAccel, yawRate, jerk } = this.peaks;
    return {
      decel: decel.value ?? 0,
      lateralAccel: lateralAccel.value ?? 0,
      yawRate: yawRate.value ?? 0,
      jerk: jerk.value ?? 0,
    };
  }
}
