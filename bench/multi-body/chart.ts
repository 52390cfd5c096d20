export interface Panel {
  readonly title: string;
  /** Seconds between values. */
  readonly dt: number;
  readonly multiBody: readonly number[];
  readonly builtin: readonly number[];
}

const WIDTH = 440;
const HEIGHT = 170;
const MARGIN = { left: 46, right: 14, top: 26, bottom: 26 };
const LEGEND_HEIGHT = 28;
const COLUMNS = 2;
const MAX_POINTS = 250;
const LINES = [
  { key: 'multiBody', label: 'Multi-body model', style: 'stroke="#8fb8de" stroke-width="3.5"' },
  { key: 'builtin', label: 'Built-in model', style: 'stroke="#b3261e" stroke-width="1.2"' },
] as const;

/** Round values between `low` and `high`, about five of them. */
function gridValues(low: number, high: number): number[] {
  const rough = (high - low) / 6;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(6)));
}

function drawPanel(panel: Panel): string {
  const { left, right, top, bottom } = MARGIN;
  const all = [...panel.multiBody, ...panel.builtin];
  const [low, high] = [Math.min(0, ...all), Math.max(0, ...all)];
  const duration = panel.multiBody.length * panel.dt;
  const x = (time: number): string => (left + ((WIDTH - left - right) * time) / duration).toFixed(1);
  const y = (value: number): string =>
    (top + ((HEIGHT - top - bottom) * (high - value)) / (high - low)).toFixed(1);
  const stride = Math.ceil(panel.multiBody.length / MAX_POINTS);
  return [
    `<text x="${left}" y="16" font-weight="bold">${panel.title}</text>`,
    ...gridValues(low, high).map(
      (value) =>
        `<path d="M${left} ${y(value)}H${x(duration)}" stroke="#ddd"/>` +
        `<text x="${left - 6}" y="${y(value)}" dy="4" text-anchor="end">${value}</text>`,
    ),
    ...gridValues(0, duration).map(
      (time) => `<text x="${x(time)}" y="${HEIGHT - 10}" text-anchor="middle">${time} s</text>`,
    ),
    ...LINES.map(({ key, style }) => {
      const points = panel[key].flatMap((value, k) => (k % stride ? [] : `${x(k * panel.dt)},${y(value)}`));
      return `<polyline points="${points.join(' ')}" fill="none" ${style}/>`;
    }),
  ].join('\n');
}

/** An SVG picture of the two models over time, two panels to a row. */
export function chart(panels: readonly Panel[]): string {
  const width = COLUMNS * WIDTH;
  const height = LEGEND_HEIGHT + Math.ceil(panels.length / COLUMNS) * HEIGHT;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="12">`,
    '<title>The built-in model beside the multi-body model, over time</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...LINES.map(({ label, style }, i) => {
      const x = MARGIN.left + 170 * i;
      return `<path d="M${x} 14h26" ${style}/><text x="${x + 32}" y="18">${label}</text>`;
    }),
    ...panels.map((panel, i) => {
      const corner = [(i % COLUMNS) * WIDTH, LEGEND_HEIGHT + Math.floor(i / COLUMNS) * HEIGHT];
      return `<g transform="translate(${corner})">${drawPanel(panel)}</g>`;
    }),
    '</svg>\n',
  ].join('\n');
}
