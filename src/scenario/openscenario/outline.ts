import type { XmlElement } from '../../input/xml.js';
import type { Outline } from './motion/reference-point.js';
import type { Notes } from './notes.js';

const LARGEST = 1000; // m
/** For a pedestrian or an object whose size is left to a 3D model, as in CARLA's catalogs. */
const SMALL: Outline = { length: 0.5, width: 0.5, centre: { x: 0, y: 0 } };

function holdsReference({ length, width, centre }: Outline): boolean {
  return Math.abs(centre.x) <= length / 2 && Math.abs(centre.y) <= width / 2;
}

function writtenOutline(box: XmlElement): Outline {
  const [centre, dimensions] = [box.child('Center'), box.child('Dimensions')];
  const [length, width] = ['length', 'width'].map((name) => {
    const size = dimensions.number(name);
    if (size > 0 && size <= LARGEST) return size;
    throw dimensions.error(`${name} is ${size}; it must be above 0 and at most ${LARGEST} m`);
  });
  return { length, width, centre: { x: centre.number('x'), y: centre.number('y') } };
}

/**
 * Some exporters add a vehicle's position to its box and its axles alike. The standard's reference point is the
 * middle of the rear axle, so a box that holds the axle and not the origin is measured from the axle.
 */
export function readOutline(body: XmlElement, name: string, notes: Notes): Outline {
  const box = body.child('BoundingBox');
  const dimensions = box.child('Dimensions');
  if (body.name !== 'Vehicle' && ['length', 'width'].every((side) => dimensions.number(side) === 0)) {
    notes.add(`These have no size, so each is a box of ${SMALL.length} m`, dimensions, name);
    return SMALL;
  }
  const written = writtenOutline(box);
  if (holdsReference(written)) return written;
  const axle = body.find('Axles')?.find('RearAxle')?.number('positionX', 0) ?? 0;
  const fromAxle = { ...written, centre: { x: written.centre.x - axle, y: 0 } };
  if (axle !== 0 && holdsReference(fromAxle)) {
    notes.add('These boxes miss their reference points, so they are measured from the rear axle', box, name);
    return fromAxle;
  }
  notes.add('These boxes miss their reference points, so they stand away from their positions', box, name);
  return written;
}
