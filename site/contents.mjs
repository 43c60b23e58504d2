import { readFileSync } from 'node:fs';

/** The manual's sections and their pages. llms.txt is the one list of them. */
export function readContents() {
  const index = readFileSync(new URL('../llms.txt', import.meta.url), 'utf8');
  const [, ...sections] = index.split(/^## /m);
  return sections.map((section) => ({
    title: section.split('\n')[0].trim(),
    pages: [...section.matchAll(/^- \[(.+?)\]\((.+?)\)/gm)].map(([, title, file]) => ({
      title,
      file,
    })),
  }));
}

/** Where the site serves a Markdown file of the checkout. */
export const urlOf = (file) => (file === 'README.md' ? '/' : `/${file.replace(/\.md$/, '.html')}`);
