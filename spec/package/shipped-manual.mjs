import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from './support.mjs';

const CODE = /^ *(`{3,})[^]*?^ *\1|`[^`\n]*`/gm;
/** The file of a link or an image, unless it is on the web. */
const LINKED_FILE = /\]\((?!\w+:)([^)#]+)[^)]*\)/g;

/** The package in `folder` has the whole manual, and all that it links to. site/ checks the anchors. */
export function checkShippedManual(folder) {
  const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
  for (const page of ['llms.txt', 'README.md', ...pages.map((name) => `docs/${name}`)]) {
    assert(existsSync(join(folder, page)), `The package lacks ${page}.`);
    const text = readFileSync(join(folder, page), 'utf8').replace(CODE, '');
    for (const [, file] of text.matchAll(LINKED_FILE)) {
      assert(
        existsSync(join(folder, dirname(page), file)),
        `${page} links to ${file}, which the package lacks.`,
      );
    }
  }
}
