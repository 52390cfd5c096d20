import type { ReplayData } from '../run/replay-data.js';
import { describeOutside } from './outside.js';
import { element, freshContext, onLookChange, theme } from './page.js';
import type { Playback } from './playback.js';
import type { Scene } from './scene.js';

const ZOOM_STEP = 1.4;
/** The centre of the slider's thumb never reaches its ends. */
const INSET = 7; // pixels

/** Ties the buttons, the slider, the keyboard and the address's `#t=` to the replay. */
export function connectControls(data: ReplayData, playback: Playback, scene: Scene): void {
  connectTransport(playback);
  connectKeyboard(playback, scene);
  connectAddress(playback);
  element('zoom-in').addEventListener('click', () => scene.zoom(ZOOM_STEP));
  element('zoom-out').addEventListener('click', () => scene.zoom(1 / ZOOM_STEP));
  const strip = element<HTMLCanvasElement>('status-strip');
  onLookChange(strip, () => drawStatusStrip(strip, data, playback));
}

function connectTransport(playback: Playback): void {
  const play = element('play');
  const scrub = element<HTMLInputElement>('scrub');
  const rate = element<HTMLSelectElement>('rate');
  Object.assign(scrub, { min: playback.start, max: playback.end });
  play.addEventListener('click', () => playback.toggle());
  scrub.addEventListener('input', () => playback.seek(scrub.valueAsNumber));
  scrub.addEventListener('pointerdown', () => playback.pause());
  rate.addEventListener('change', () => {
    playback.rate = Number(rate.value);
  });
  playback.onChange(() => {
    const { time, status, outside } = playback.frame;
    // Safari drops a click whose text node is replaced while the button is down.
    (play.firstChild as Text).data = playback.playing ? 'Pause' : 'Play';
    scrub.valueAsNumber = playback.time;
    element('clock').textContent = `${time.toFixed(2)} s`;
    const [className, textContent] = outside
      ? ['outside', describeOutside(outside)]
      : [status, `Plan: ${status}`];
    Object.assign(element('status'), { className, textContent });
  });
}

function connectKeyboard(playback: Playback, scene: Scene): void {
  const move = (direction: 1 | -1, event: KeyboardEvent): void =>
    event.shiftKey ? playback.seek(playback.time + direction) : playback.step(direction);
  const actions: Record<string, ((event: KeyboardEvent) => void) | undefined> = {
    ' ': () => playback.toggle(),
    ArrowRight: (event) => move(1, event),
    ArrowLeft: (event) => move(-1, event),
    Home: () => playback.seek(playback.start),
    End: () => playback.seek(playback.end),
    '+': () => scene.zoom(ZOOM_STEP),
    '=': () => scene.zoom(ZOOM_STEP),
    '-': () => scene.zoom(1 / ZOOM_STEP),
  };
  addEventListener('keydown', (event) => {
    const action = actions[event.key];
    const ownUse = event.key === ' ' ? 'button, select, [type=checkbox]' : 'select';
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target instanceof Element && event.target.matches(ownUse)) return;
    event.preventDefault();
    action(event);
  });
}

function connectAddress(playback: Playback): void {
  const follow = (hash: string): void => {
    const time = Number.parseFloat(new URLSearchParams(hash.slice(1)).get('t') ?? '');
    playback.seek(Number.isFinite(time) ? time : playback.time);
  };
  addEventListener('hashchange', () => follow(location.hash));
  // A link to the present address fires no `hashchange`.
  for (const link of document.querySelectorAll<HTMLAnchorElement>('a[href^="#t="]')) {
    link.addEventListener('click', () => {
      follow(link.hash);
      element('scene').scrollIntoView({ block: 'nearest' });
    });
  }
  follow(location.hash);
}

/** The slider's track, coloured by the plan's status, with a tick at each marker. */
function drawStatusStrip(canvas: HTMLCanvasElement, data: ReplayData, { start, end }: Playback): void {
  const context = freshContext(canvas);
  const { clientWidth: width, clientHeight: height } = canvas;
  const pixelOf = (time: number): number =>
    INSET + Math.round(((time - start) / (end - start || 1)) * (width - 2 * INSET - 2));
  for (const { time, status, outside } of data.frames) {
    context.fillStyle = theme(outside ? 'outside' : status);
    context.fillRect(pixelOf(time), height / 2 - 3, width - INSET - pixelOf(time), 6);
  }
  for (const { time, kind } of data.markers) {
    const x = pixelOf(time);
    context.fillStyle = theme(kind);
    context.fillRect(x, height / 2 - 8, 2, 16);
    if (kind === 'event' || kind === 'state') continue;
    // A flag, which shows beyond the slider's thumb. The threat's is below, as the last chance may share its time.
    const side = kind === 'threat' ? 1 : -1;
    context.fill(new Path2D(`M${x + 1} ${height / 2 + 7 * side}l-6 ${9 * side}h12z`));
  }
}
