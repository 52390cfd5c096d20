// Assumptions about the server, measured by the shim's experiments.
import type { Probe } from './probe.js';

function afterTwin({ before, after }: Record<string, number>): string {
  return `A friction of ${before.toFixed(2)} is then ${after.toFixed(2)}`;
}

/** The bounds come last: they are the likeliest to end a server. */
export const SERVER_PROBES: readonly Probe[] = [
  {
    name: 'Control echo',
    expected: '`get_control()` gives the control that was sent before that tick',
    dependent: 'Noticing a second controller, and the gear',
    async measure(rig) {
      const { sent, echoed } = await rig.experiment('echo');
      return { found: `On ${echoed} of ${sent} ticks`, holds: echoed === sent };
    },
  },
  {
    name: 'Tyre reset',
    expected: "A spawn resets the tyres of its blueprint's other car to the stock friction, 2.45",
    dependent: 'Nothing breaks if it does not',
    async measure(rig) {
      const figures = await rig.experiment('tyre_reset');
      return { found: afterTwin(figures), holds: Math.abs(figures.after - 2.45) < 0.01 };
    },
  },
  {
    name: 'Own tyres',
    expected: 'Tyres that the bridge has fitted outlast such a spawn',
    dependent: '`road.friction` with traffic that arrives after time zero',
    async measure(rig) {
      const figures = await rig.experiment('own_tyres');
      return { found: afterTwin(figures), holds: figures.after === figures.before };
    },
  },
  {
    name: 'Physics control',
    expected: 'Applying one stops a moving car',
    dependent: 'Lost tyres end a run, and are not set again',
    async measure(rig) {
      const { before, after } = await rig.experiment('physics_control');
      return {
        found: `${before.toFixed(1)} m/s becomes ${after.toFixed(1)}`,
        holds: before > 5 && after < 1,
      };
    },
  },
  {
    name: 'Collision events',
    expected: 'None between two bodies without physics; some if one has physics',
    dependent: '`collision.detectedBy`; the boxes find a collision either way',
    async measure(rig) {
      const { withoutPhysics, withPhysics } = await rig.experiment('collisions');
      return {
        found: `${withoutPhysics}, and ${withPhysics}`,
        holds: withoutPhysics === 0 && withPhysics > 0,
      };
    },
  },
  {
    name: "A road's end",
    expected: 'A car stands 10 m before it, and falls 10 m beyond it',
    dependent: "The run-out of generated roads, and the refusal of a start off the road's mesh",
    async measure(rig) {
      const { before, beyond } = await rig.experiment('road_end');
      const [one, other] = [before, beyond].map((stands) => (stands ? 'stands' : 'falls'));
      return { found: `It ${one}, and ${other}`, holds: before === 1 && beyond === 0 };
    },
  },
  {
    name: 'Bounds',
    expected: 'An actor survives at 10.3 km from the origin, and is destroyed at 10.6 km',
    dependent: 'The shift of far maps, and the limit on long runs',
    async measure(rig) {
      const { near, far } = await rig.experiment('bounds');
      const [one, other] = [near, far].map((lives) => (lives ? 'survives' : 'is destroyed'));
      return { found: `It ${one}, and ${other}`, holds: near === 1 && far === 0 };
    },
  },
];
