export function element<T extends HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element #${id}.`);
  return found as T;
}

export function appendElement(parent: Element, tag: string, className: string, text = ''): HTMLElement {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

export function pageData<T>(): T {
  return JSON.parse(element('data').textContent);
}

const rootStyle = getComputedStyle(document.documentElement);

/** The present value of a custom property of the style sheet, for drawing on a canvas. */
export function theme(name: string): string {
  return rootStyle.getPropertyValue(`--${name}`);
}

/** Calls `draw` once the element is laid out, and again when its size or the colour scheme changes. */
export function onLookChange(target: Element, draw: () => void): void {
  new ResizeObserver(draw).observe(target);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', draw);
}

/** Clears a canvas and fits it to the screen's pixels. The context's unit is the CSS pixel. */
export function freshContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}
