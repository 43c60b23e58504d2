import { slug } from 'github-slugger';
import { defineConfig } from 'vitepress';
import { readContents, urlOf } from '../contents.mjs';

/** The pages are written for a git host, so they must mean the same here. */
function asOnGitHost(markdown) {
  const { code_inline: renderCode, link_open: renderLink } = markdown.renderer.rules;
  // Vue would evaluate the {{ }} of an Angular template.
  markdown.renderer.rules.code_inline = (...args) =>
    renderCode(...args).replace('<code', '<code v-pre');
  markdown.renderer.rules.link_open = (tokens, index, ...rest) => {
    const link = tokens[index];
    link.attrSet('href', link.attrGet('href').replace(/^\.\.\/README\.md/, '../index.md'));
    return renderLink(tokens, index, ...rest);
  };
}

export default defineConfig({
  title: 'rx-context-store',
  description: 'A state store for Angular and RxJS apps.',
  srcDir: 'pages',
  head: [['link', { rel: 'icon', href: 'data:,' }]],
  // check.mjs finds these, and their anchors too.
  ignoreDeadLinks: true,
  markdown: { anchor: { slugify: slug }, attrs: { disable: true }, config: asOnGitHost },
  themeConfig: {
    nav: [
      { text: 'Guide', link: urlOf('docs/angular.md') },
      { text: 'API', link: urlOf('docs/api.md') },
    ],
    sidebar: readContents().map(({ title, pages }) => ({
      text: title,
      items: pages.map(({ title, file }) => ({ text: title, link: urlOf(file) })),
    })),
    outline: [2, 3],
    search: { provider: 'local', options: { detailedView: true } },
  },
  vite: { server: { host: '127.0.0.1' } },
});
