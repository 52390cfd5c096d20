import uPlot from 'uplot';
import { clamp } from '../../math/scalar.js';
import { intervalOf } from '../../math/table.js';
import type { Marker, ReplayData } from '../run/replay-data.js';
import { type Stretch, stretchesOf } from './outside.js';
import { appendElement, element, onLookChange, theme } from './page.js';
import type { Playback } from './playback.js';
import { CRAMPED_NAME, columnOf, type Plotted, shortName } from './signals.js';

interface Line {
  readonly signal: Plotted;
  /** Without one, it goes by the name of the actor that matters. */
  readonly label?: string;
  readonly colour: string;
  readonly dash?: number[];
  /** It is left out if it never has a value, and so is a plot that is left with no line. */
  readonly optional?: boolean;
}

interface PlotSpec {
  readonly title: string;
  readonly unit: string;
  readonly decimals: number;
  /** The axis spans at least this, so that noise does not look like a manoeuvre. */
  readonly leastRange: readonly [number, number];
  /** The axis ends this far above the least value, where only the low values matter. */
  readonly reach?: number;
  readonly lines: readonly Line[];
}

const ACTUAL = { label: 'actual', colour: 'ego' };
const PLANNED = { label: 'planned', colour: 'planned', dash: [5, 3] };

const PLOTS: readonly PlotSpec[] = [
  {
    title: 'Speed',
    unit: 'm/s',
    decimals: 2,
    leastRange: [0, 1],
    lines: [
      { signal: 'speed', label: 'ego', colour: 'ego' },
      { signal: 'otherSpeed', colour: 'other', optional: true },
    ],
  },
  {
    title: 'Clearance',
    unit: 'm',
    decimals: 2,
    leastRange: [0, 2],
    reach: 20,
    lines: [{ signal: 'clearance', label: 'nearest', colour: 'ego' }],
  },
  {
    title: 'Time to collision',
    unit: 's',
    decimals: 2,
    leastRange: [0, 2],
    reach: 8,
    lines: [
      { signal: 'timeToCollision', label: 'TTC', colour: 'ego', optional: true },
      { signal: 'timeHeadway', label: 'headway', colour: 'planned', dash: [5, 3], optional: true },
    ],
  },
  {
    title: 'Acceleration',
    unit: 'm/s²',
    decimals: 2,
    leastRange: [-1, 1],
    lines: [
      { signal: 'acceleration', ...ACTUAL },
      { signal: 'plannedAcceleration', ...PLANNED },
    ],
  },
  {
    title: 'Required braking',
    unit: 'm/s²',
    decimals: 2,
    leastRange: [0, 1],
    reach: 12,
    lines: [{ signal: 'requiredDecel', label: 'to keep behind', colour: 'ego', optional: true }],
  },
  {
    title: 'Yaw rate',
    unit: 'rad/s',
    decimals: 3,
    leastRange: [-0.05, 0.05],
    lines: [
      { signal: 'yawRate', ...ACTUAL },
      { signal: 'plannedYawRate', ...PLANNED },
    ],
  },
  {
    title: 'Pedals',
    unit: '0 to 1',
    decimals: 2,
    leastRange: [0, 1],
    lines: [
      { signal: 'throttle', label: 'throttle', colour: 'safe' },
      { signal: 'brake', label: 'brake', colour: 'unsafe' },
    ],
  },
  {
    title: 'Reported pedals',
    unit: '0 to 1',
    decimals: 2,
    leastRange: [0, 1],
    lines: [
      { signal: 'reportedThrottle', label: 'throttle', colour: 'safe', optional: true },
      { signal: 'reportedBrake', label: 'brake', colour: 'unsafe', optional: true },
    ],
  },
  {
    title: 'Steering',
    unit: '−1 to 1, left positive',
    decimals: 3,
    leastRange: [-0.02, 0.02],
    lines: [
      { signal: 'steer', label: 'steer', colour: 'ego' },
      { signal: 'reportedSteer', ...PLANNED, label: 'reported', optional: true },
    ],
  },
];

const PLOT_HEIGHT = 140; // pixels

/** Adds the plots. They share the pointer's cursor and the time axis, and each shows the replay's time. */
export function addPlots(data: ReplayData, playback: Playback): void {
  const times = data.samples.map((sample) => sample.time);
  const otherName = shortName(data.other ?? '', CRAMPED_NAME);
  const hasTicks = data.frames.some(({ outside }) => !outside);
  const plots = PLOTS.flatMap((spec) => {
    const lines = spec.lines
      .map((line) => ({ label: otherName, ...line, column: columnOf(data, line.signal) }))
      .filter(({ optional, column }) => (hasTicks && !optional) || column.some((value) => value !== null));
    return lines.length > 0 ? { ...spec, lines } : [];
  });
  // All are laid out first, since each plot takes its width from the grid.
  const figures = plots.map(() => appendElement(element('plots'), 'figure', 'card'));
  plots.forEach((spec, index) => {
    addPlot(figures[index], spec, [times, ...spec.lines.map(({ column }) => column)], data, playback);
  });
}

function addPlot(
  figure: HTMLElement,
  spec: PlotSpec,
  columns: uPlot.AlignedData,
  { markers, frames }: ReplayData,
  playback: Playback,
): void {
  const caption = appendElement(figure, 'figcaption', '');
  appendElement(appendElement(caption, 'h2', '', `${spec.title} `), 'small', '', spec.unit);
  const holder = appendElement(figure, 'div', 'plot');
  const size = (): { width: number; height: number } => ({ width: holder.clientWidth, height: PLOT_HEIGHT });

  const stretches = stretchesOf(frames);
  // Their names stand above the plot.
  const padding: uPlot.Padding = [stretches.length > 0 ? 16 : 8, 16, 0, 0];
  // uPlot draws, and so calls its hooks, only after the present task.
  const hooks: uPlot.Hooks.Arrays = {
    drawClear: [() => shadeOutside(plot, stretches)],
    draw: [() => drawMarkers(plot, markers), () => follow()],
    setCursor: [() => follow()],
  };
  const legend: uPlot.Legend = { markers: { width: 0 }, mount: (_, table) => caption.append(table) };
  const plot = new uPlot(
    { ...size(), ...optionsFor(spec, playback), padding, legend, hooks },
    columns,
    holder,
  );
  const playhead = appendElement(plot.over, 'div', 'playhead');

  /** The legend reads the values under the pointer, or else those at the replay's time. */
  function follow(): void {
    const left = plot.valToPos(playback.time, 'x');
    playhead.style.left = `${left}px`;
    playhead.hidden = !(left > -1 && left < plot.bbox.width / uPlot.pxRatio + 1);
    const pointed = plot.cursor.idx ?? null;
    plot.over.dataset.time = pointed === null ? '' : `${columns[0][pointed].toFixed(2)} s`;
    plot.setLegend({ idx: pointed ?? intervalOf(columns[0], playback.time) }, false);
  }

  playback.onChange(follow);
  plot.over.addEventListener('click', ({ clientX }) => {
    playback.seek(plot.posToVal(clientX - plot.over.getBoundingClientRect().left, 'x'));
  });
  onLookChange(holder, () => plot.setSize(size()));
}

function optionsFor(spec: PlotSpec, { start, end }: Playback): Omit<uPlot.Options, 'width' | 'height'> {
  const [low, high] = spec.leastRange;
  const reach = spec.reach ?? Infinity;
  const axis: uPlot.Axis = {
    stroke: () => theme('muted'),
    font: `11px ${theme('font')}`,
    grid: { stroke: () => theme('grid'), width: 1 },
    ticks: { show: false },
    gap: 4,
  };
  return {
    cursor: { y: false, sync: { key: 'run', setSeries: false }, drag: { x: true, y: false, dist: 5 } },
    scales: {
      x: { time: false, range: start < end ? undefined : [start, start + 1] },
      y: {
        range: (_, min, max) => {
          const from = Math.min(min ?? low, low);
          const to = Math.max(Math.min(max ?? high, (min ?? low) + reach), high);
          return [from - 0.05 * (to - from), to + 0.05 * (to - from)];
        },
      },
    },
    axes: [
      { ...axis, size: 22, space: 56, values: (_, ticks) => ticks.map((time) => `${time} s`) },
      { ...axis, size: 46, space: 22 },
    ],
    series: [
      { label: 'time' },
      ...spec.lines.map(
        ({ label, colour, dash }): uPlot.Series => ({
          label,
          class: `colour-${colour}`,
          stroke: () => theme(colour),
          width: 1.5,
          pxAlign: 0,
          dash: dash?.map((length) => length * uPlot.pxRatio),
          points: { show: start === end },
          value: (_, value) => value?.toFixed(spec.decimals).replace(/^-(?=[0.]*$)/, '') ?? '–',
        }),
      ),
    ],
  };
}

function shadeOutside(plot: uPlot, stretches: readonly Stretch[]): void {
  const { ctx: context, bbox } = plot;
  const pixel = uPlot.pxRatio;
  const pixelOf = (time: number): number =>
    clamp(plot.valToPos(time, 'x', true), bbox.left, bbox.left + bbox.width);
  context.save();
  Object.assign(context, {
    font: `${11 * pixel}px ${theme('font')}`,
    textAlign: 'center',
    textBaseline: 'bottom',
  });
  for (const { phase, from, to } of stretches) {
    const [left, width] = [pixelOf(from), pixelOf(to) - pixelOf(from)];
    Object.assign(context, { fillStyle: theme('outside'), globalAlpha: 0.16 });
    context.fillRect(left, bbox.top, width, bbox.height);
    Object.assign(context, { fillStyle: theme('muted'), globalAlpha: 1 });
    if (context.measureText(phase).width < width)
      context.fillText(phase, left + width / 2, bbox.top - 2 * pixel);
  }
  context.restore();
}

function drawMarkers(plot: uPlot, markers: readonly Marker[]): void {
  const { ctx: context, bbox } = plot;
  const pixel = uPlot.pxRatio;
  context.save();
  for (const { time, kind } of markers) {
    const x = plot.valToPos(time, 'x', true);
    if (x < bbox.left - 1 || x > bbox.left + bbox.width + 1) continue;
    context.fillStyle = theme(kind);
    context.fillRect(x - pixel / 2, bbox.top, pixel, bbox.height);
    context.beginPath();
    context.moveTo(x - 4 * pixel, bbox.top - 6 * pixel);
    context.lineTo(x + 4 * pixel, bbox.top - 6 * pixel);
    context.lineTo(x, bbox.top);
    context.fill();
  }
  context.restore();
}
