import { writeOpenDrive } from '../../road/opendrive-writer.js';
import { ReferenceLine } from '../../road/reference-line.js';
import { Road } from '../../road/road.js';
import { UNTURNED } from './axes.js';
import { Refusal } from './refusal.js';
import type { Transform } from './structures.js';

const FOLDER = 'Carla/Maps/';
const GENERATED = 'OpenDriveMap';
const HIGHWAY = 'StandInHighway';

export interface CarlaMap {
  readonly name: string;
  readonly openDrive: string;
  readonly spawnPoints: readonly Transform[];
}

/** The towns, and the road that a client sent last. */
export class Maps {
  readonly #texts: Map<string, string>;

  constructor(towns: Readonly<Record<string, string>> = {}) {
    const highway = writeOpenDrive(
      Road.uniform(
        ReferenceLine.fromSegments({ x: 0, y: 0, heading: 0 }, [{ length: 2000, curvature: 0 }]),
        3,
        3.5,
      ),
      0,
      2000,
    );
    this.#texts = new Map([[HIGHWAY, highway], ...Object.entries(towns)]);
  }

  get available(): string[] {
    return [...this.#texts.keys()]
      .filter((name) => name !== GENERATED)
      .map((name) => `/Game/${FOLDER}${name}`);
  }

  generate(openDrive: string): void {
    this.#texts.set(GENERATED, openDrive);
  }

  /** By its name or its path. */
  load(path = HIGHWAY): CarlaMap {
    const name = path.slice(path.lastIndexOf('/') + 1);
    const openDrive = this.#texts.get(name);
    if (openDrive === undefined) throw new Refusal(`Map '${path}' not found`);
    const spawnPoints = [3.5, 0, -3.5].map((y) => ({ location: { x: 50, y, z: 0.5 }, rotation: UNTURNED }));
    return { name: FOLDER + name, openDrive, spawnPoints };
  }
}
