import { stringify } from 'csv-stringify/sync';
import type { Tick } from '../../loop/tick.js';
import { type ActorState, speedOf } from '../../vehicle/state.js';
import { roundingTo } from '../figure.js';
import { BufferedFile } from '../output-files.js';

const ENTITY_COLUMNS = ['time', 'entity', 'x', 'y', 'heading', 'speed', 'length', 'width'];
const EGO_COLUMNS = ['acceleration', 'yaw_rate', 'throttle', 'brake', 'steer', 'plan_status', 'clearance'];
const NO_EGO_COLUMNS = ','.repeat(EGO_COLUMNS.length);

const plain = roundingTo(4);
const fine = roundingTo(6);

/** Writes trace.csv. Only names can need escaping, so the rest of a row is joined directly. */
export class Trace {
  readonly #file: BufferedFile;
  readonly #escapedNames = new Map<string, string>();

  constructor(path: string) {
    this.#file = new BufferedFile(path, stringify([[...ENTITY_COLUMNS, ...EGO_COLUMNS]]));
  }

  record({ time, ego, actors, otherLevels = [], command, plan }: Tick, clearance: number | null): void {
    const stamp = `${fine(time)}`;
    let rows =
      `${stamp},${this.#entityFields(ego)},${plain(ego.acceleration)},${fine(ego.yawRate)},` +
      `${plain(command.throttle)},${plain(command.brake)},${fine(command.steer)},` +
      `${plan.status ?? 'unchecked'},${clearance === null ? '' : plain(clearance)}\n`;
    for (const actor of [...actors, ...otherLevels])
      rows += `${stamp},${this.#entityFields(actor)}${NO_EGO_COLUMNS}\n`;
    this.#file.append(rows);
  }

  finish(): void {
    this.#file.flush();
  }

  #entityFields(actor: ActorState): string {
    return (
      `${this.#escaped(actor.id)},${plain(actor.x)},${plain(actor.y)},${fine(actor.heading)},` +
      `${plain(speedOf(actor))},${plain(actor.length)},${plain(actor.width)}`
    );
  }

  #escaped(name: string): string {
    let field = this.#escapedNames.get(name);
    if (field === undefined) {
      field = stringify([[name]], { escape_formulas: true, quoted_match: /[\r;\t]/, eof: false });
      this.#escapedNames.set(name, field);
    }
    return field;
  }
}
