import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../input/errors.js';
import { packageFile } from '../input/package-files.js';
import { Html, html } from './html.js';

export interface Page {
  readonly title: string;
  readonly body: Html;
  /** Names the script and the style sheet: `run` stands for browser/run.ts and browser/run.css. */
  readonly bundle: string;
  /** Handed to the script as JSON, in the element `#data`. */
  readonly data: unknown;
}

/** JSON for a script element. Without "<", no text can close the element or open a comment in it. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}

/** One self-contained file, whose policy forbids every request and every script but its own. */
export function renderPage({ title, body, bundle, data }: Page): string {
  const script = readBundle(`${bundle}.js`);
  const style = readBundle(`${bundle}.css`);
  const policy =
    `default-src 'none'; script-src ${hashSource(script)}; style-src ${hashSource(style)}; ` +
    `img-src data:; base-uri 'none'; form-action 'none'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Html(policy)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Html(style)}</style>
</head>
<body>
${body}
<script id="data" type="application/json">${new Html(scriptJson(data))}</script>
<script>${new Html(script)}</script>
</body>
</html>
`.markup;
}

function readBundle(name: string): string {
  const file = packageFile(`dist/report/browser/${name}`);
  if (!existsSync(file)) throw new InputError('The page is not built. Run `npm run build`.', { file });
  return readFileSync(file, 'utf8');
}

function hashSource(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
