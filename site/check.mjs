// Checks the built site: each page of the manual is listed, and each link finds its page and anchor.
// Anchors are made as a git host makes them, so the links work there too.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'node-html-parser';
import { readContents, urlOf } from './contents.mjs';

const ORIGIN = 'http://site.invalid';
const root = fileURLToPath(new URL('..', import.meta.url));
const builtFile = (path) => join(root, 'site/.vitepress/dist', path.replace(/\/$/, '/index.html'));

const inDocs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
const files = ['README.md', ...inDocs.map((name) => `docs/${name}`)];
const pages = new Map(
  files.map(urlOf).map((url) => [url, parse(readFileSync(builtFile(url), 'utf8'))]),
);

function linksIn(url, selector) {
  const elements = pages.get(url).querySelectorAll(selector);
  return elements
    .map((element) => element.getAttribute('href') ?? element.getAttribute('src'))
    .map((link) => new URL(link, ORIGIN + url))
    .filter(({ origin }) => origin === ORIGIN);
}

function leadsSomewhere({ pathname, hash }) {
  const page = pages.get(pathname.replace(/\/index\.html$/, '/'));
  if (!page) return !hash && existsSync(builtFile(pathname));
  return !hash || page.getElementById(decodeURIComponent(hash.slice(1))) !== null;
}

const pathsIn = (selector) => linksIn('/', selector).map(({ pathname }) => pathname);
const lists = {
  'llms.txt': readContents().flatMap(({ pages }) => pages.map(({ file }) => urlOf(file))),
  'the navigation': pathsIn('.VPSidebar a[href]'),
  "the README's table": ['/', ...pathsIn('main table a[href]')],
};

const problems = files.flatMap((file) => [
  ...Object.entries(lists)
    .filter(([, listed]) => !listed.includes(urlOf(file)))
    .map(([list]) => `${file} is missing from ${list}.`),
  ...linksIn(urlOf(file), 'a[href], img[src]')
    .filter((link) => !leadsSomewhere(link))
    .map(({ pathname, hash }) => `${file}: the link to ${pathname}${hash} leads nowhere.`),
]);

problems.forEach((problem) => console.error(problem));
if (problems.length > 0) process.exit(1);
console.log(`All ${files.length} pages are listed, and their links work.`);
