import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { json, text } from 'node:stream/consumers';
import { launchChromium } from '../../support/chromium.mjs';
import { serve } from '../../support/server.mjs';
import { until } from '../../support/until';
import { bundleApp, runExample } from './examples';

/** The server of the guide's apps. It takes a cookie of its own, or a token of the provider. */
function appRoutes(site) {
  async function userOf({ headers }: Request) {
    const authorization = headers.get('authorization');
    if (!authorization) return /user=(\w+)/.exec(headers.get('cookie'))?.[1];
    const response = await fetch(`${site.issuer}/me`, { headers: { authorization } });
    return response.ok ? (await response.json()).sub : undefined;
  }
  async function loginOf(request: Request) {
    const user = await userOf(request);
    return user && !site.ended.includes(user) ? { user, key: `the secret of ${user}` } : undefined;
  }
  const { postKey } = runExample('1. Serve the key', { loginOf });
  const page = (request, response) =>
    response.setHeader('content-type', 'text/html; charset=utf-8')
      .end(`<!doctype html><base href="/"><app-root></app-root>
        <script>issuer = '${site.issuer}'</script><script src="/app.js"></script>`);

  return {
    '/': page,
    '/callback': page,
    '/api/time': (request, response) =>
      response.setHeader('date', new Date(Date.now() + site.passed).toUTCString()).end(),
    async '/api/key'(request, response) {
      const { method, headers } = request;
      const answer = await postKey(
        new Request(site.url, { method, headers, body: await text(request) }),
      );
      response.writeHead(answer.status).end(await answer.text());
    },
    async '/api/sign-in'(request, response) {
      const { name: user } = (await json(request)) as any;
      site.ended = site.ended.filter((other) => other !== user);
      response.setHeader('set-cookie', `user=${user}; HttpOnly`).end(JSON.stringify({ user }));
    },
    async '/api/end'(request, response) {
      site.ended.push(((await json(request)) as any).user);
      response.writeHead(204).end();
    },
  };
}

/** Serves an app of this folder to Chromium, beside an OpenID provider. */
export function useGuideApp(name: string) {
  let browser, server, provider;
  const site = {
    url: '',
    issuer: '',
    /** The users whose lock or sign-out the server has been told of. */
    ended: [],
    passed: 0,
    problems: [],
    counts: async () => (await fetch(`${site.issuer}/counts`)).json(),
    async open() {
      const page = await browser.newPage();
      page.on('pageerror', (error) => site.problems.push(`${error}`));
      page.on('console', (message) => {
        if (/\[rx-context-store].*(user\$|onEnd|fetchKey)|NG0/.test(message.text()))
          site.problems.push(message.text());
      });
      await page.goto(site.url);
      return page;
    },
    /** Moves the clocks of the server and of every tab. */
    async pass(page, ms: number) {
      site.passed += ms;
      await page.evaluate(`localStorage.setItem('passed', ${site.passed})`);
    },
  };

  beforeAll(async () => {
    browser = await launchChromium();
    server = await serve({ routes: { ...appRoutes(site), '/app.js': await bundleApp(name) } });
    site.url = server.url;
    provider = fork(join(__dirname, 'provider.mjs'), [site.url], {
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    [site.issuer] = await once(provider, 'message', { signal: AbortSignal.timeout(60_000) });
  });
  afterEach(() => expect(site.problems).toEqual([]));
  afterAll(() => Promise.all([provider?.kill(), browser?.close(), server?.close()]));
  return site;
}

export const gives = (page, script: string, expected: unknown) =>
  until(async () => expect(await page.evaluate(script)).toEqual(expected));
