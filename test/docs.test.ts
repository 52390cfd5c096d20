import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { packageFile } from '../src/input/package-files.js';

const pagesIn = (folder) =>
  readdirSync(packageFile(folder), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));
const PAGES = pagesIn('docs');

const proseOf = (path) => readFileSync(path, 'utf8').replace(/^```.*?^```/gms, '');

/** As GitHub makes them. */
function anchorsOf(path) {
  return [...proseOf(path).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

const linksOf = (page) =>
  [...proseOf(packageFile(page)).matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)].map(([, link]) => link);

function resolves(page, link) {
  const [file, anchor] = link.split('#');
  const target = packageFile(file ? join(dirname(page), file) : page);
  return existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

it('has a file, and a heading if one is named, for every relative link in the docs', () => {
  const links = ['README.md', ...PAGES, ...pagesIn('examples')].flatMap((page) =>
    linksOf(page).map((link) => [page, link]),
  );
  expect(links).not.toEqual([]);
  expect(links.filter(([page, link]) => !resolves(page, link))).toEqual([]);
});

it('links to every page from the README', () => {
  const linked = linksOf('README.md').map((link) => join(link));
  expect(PAGES.filter((page) => !linked.includes(page))).toEqual([]);
});
