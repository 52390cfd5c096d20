import { SimulatorError } from '../../../src/input/errors.js';
import { deriveProfile } from '../../../src/vehicle/derive-profile.js';
import { trim } from '../../../src/vehicle/dynamics/trim.js';
import { VehicleModel } from '../../../src/vehicle/dynamics/vehicle-model.js';
import { SEDAN } from '../../../src/vehicle/sedan.js';

const PERIOD = 0.01; // s
const BRAKING = { throttle: 0, brake: 0.4, steer: 0 };

/** The gateway's protocol in front of the vehicle model, on a clock that moves only when it is told to. */
export class VirtualGateway {
  isBroken = false;
  now = 0;
  state = 'standby';
  /** Each command, with its time. */
  commands = [];
  calls = [];
  /** Sentences with which to refuse the next requests to engage. */
  refusals = [];
  /** While set, no report arrives. */
  silent = false;
  model = new VehicleModel(SEDAN);
  #delay;
  #reason = '';
  #changes = [];
  #told = 0;
  #cycles = 0;
  #command;
  #applied;
  #toCar = [];
  #fromCar = [];
  #report = null;

  /** `delay` is one way across the bus, in whole periods. */
  constructor({ speed = 20, x = 0, y = 0, heading = 0, delay = 0 } = {}) {
    this.#delay = delay;
    this.#command = trim(this.model, deriveProfile(SEDAN), { x, y, heading, speed, curvature: 0 });
    this.#applied = this.#command;
  }

  get speed() {
    return Math.hypot(this.model.motion.vx, this.model.motion.vy);
  }

  pass(seconds) {
    this.now += Math.max(0, seconds);
    while ((this.#cycles + 1) * PERIOD <= this.now + 1e-9) this.#cycle();
  }

  change(to, cause, reason) {
    this.#changes.push({ time: this.now, from: this.state, to, cause, reason });
    [this.state, this.#reason] = [to, reason];
  }

  async call(op, params) {
    if (this.isBroken) throw new SimulatorError('The gateway is gone.');
    this.calls.push(op);
    return this[op](params);
  }

  disconnect() {}
  hello = () => ({});
  open = () => ({
    mapping: 'virtual',
    period: PERIOD,
    pose: 'reported',
    steering: { fullSteer: 0.6 },
    limits: { speed: 50, distance: 5000 },
    stop: { deceleration: 2.5 },
  });

  feedback({ wait = 0 }) {
    this.pass(Math.min(wait, (this.#cycles + 1) * PERIOD - this.now));
    const changes = this.#changes.slice(this.#told);
    this.#told = this.#changes.length;
    const settled = this.state !== 'safe-stop' || this.speed <= 0.01;
    return { ...this.#status(), changes, time: this.now, ego: this.#report, settled };
  }

  engage({ command }) {
    if (this.refusals.length > 0) throw new SimulatorError(this.refusals.shift());
    this.change('engaged', 'request', 'Engaged on request.');
    this.#command = command;
  }

  command({ command }) {
    this.commands.push({ ...command, time: this.now });
    if (this.state === 'engaged') this.#command = command;
    return { time: this.now };
  }

  stop() {
    if (this.state === 'engaged') this.change('safe-stop', 'stop', 'Stopped on request.');
  }

  close() {
    return this.#status();
  }

  #status() {
    return {
      state: this.state,
      reason: this.#reason,
      changes: this.#changes,
      standing: !this.silent && this.speed <= 0.01,
      counters: {},
      commandToReport: this.state === 'standby' ? null : (2 * this.#delay + 1) * PERIOD,
    };
  }

  #cycle() {
    this.#cycles++;
    this.model.advance(this.#applied, PERIOD);
    this.#toCar.push(this.state === 'safe-stop' ? BRAKING : this.#command);
    this.#fromCar.push({ ...this.model.motion });
    if (this.#toCar.length <= this.#delay) return;
    this.#applied = this.#toCar.shift();
    const motion = this.#fromCar.shift();
    if (!this.silent) this.#report = { ...motion, stamp: this.#cycles * PERIOD };
  }
}
