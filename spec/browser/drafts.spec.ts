import { ARTICLES, SCENARIOS } from './drafts/scenario.mjs';
import { bundle } from './support/bundle.mjs';
import { launchChromium } from './support/chromium.mjs';
import { serve } from './support/server.mjs';

let browser, server;
beforeAll(async () => {
  const compilerOptions = { experimentalDecorators: true, useDefineForClassFields: false };
  const script = await bundle('spec/browser/drafts/main.ts', { tsconfigRaw: { compilerOptions } });
  const html = '<!doctype html><app-root></app-root><script src="/app.js"></script>';
  server = await serve({ routes: { '/': html, '/app.js': script, ...ARTICLES } });
  browser = await launchChromium();
});
afterAll(() => Promise.all([browser?.close(), server?.close()]));

it.each(SCENARIOS)('%s', (_, play: any) =>
  expect(play(browser, server.url)).resolves.toBeUndefined(),
);
