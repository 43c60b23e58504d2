/** @jest-environment node */
import '@angular/compiler';
import { Component, inject, provideAppInitializer, REQUEST, RESPONSE_INIT } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { ContextStore, mirrorCookie } from 'rx-context-store';
import { injectData, provideContextStore, provideCookieMirror } from 'rx-context-store/angular';
import { z } from 'zod';
import { createLog } from '../../support/record';
import { signedInStore } from '../../support/stores';

const DEFAULTS = { theme: 'light', size: 14 };
const entries = {
  device: {
    theme: { schema: z.enum(['light', 'dark']), default: 'light' },
    size: { default: 14, storage: 'localStorage' },
    pin: { storage: 'secureStorageEncrypted' },
  },
} as const;

const Page = Component({ selector: 'x-page', template: '{{ text() }}' })(
  class {
    values = ['theme', 'size', 'free', 'other'].map((key) => [key, injectData('device', key)]);
    text = () =>
      JSON.stringify(Object.fromEntries(this.values.map(([key, read]: any) => [key, read()])));
  },
);

const log = createLog();
// One list of providers serves every request, as in a real server.
const shared = [
  provideServerRendering(),
  provideCookieMirror('theme', 'size', 'free'),
  provideContextStore({ entries, onLog: log.onLog }),
];

async function render(cookie?: string, { more = [], response = null }: any = {}) {
  const request =
    cookie === undefined ? null : new Request('http://localhost/', { headers: { cookie } });
  const html = await renderApplication(
    (context) => bootstrapApplication(Page, { providers: [more, shared] }, context),
    {
      document: '<x-page></x-page>',
      platformProviders: [
        { provide: REQUEST, useValue: request },
        { provide: RESPONSE_INIT, useValue: response },
      ],
    },
  );
  return JSON.parse(/<x-page[^>]*>(.*)<\/x-page>/.exec(html)[1]);
}

// Angular announces its development mode.
beforeEach(() => jest.spyOn(console, 'log').mockImplementation());
afterEach(() => expect(log.text()).toBe(''));

describe('provideCookieMirror on a server', () => {
  it('renders the values of the mirrored cookies, and of no other', async () => {
    expect(await render('other=1; theme=dark; size=18; free=%22true%22')).toEqual({
      theme: 'dark',
      size: 18,
      free: 'true',
    });
  });

  it('has the values ready for an app initializer', async () => {
    let seen;
    const more = provideAppInitializer(async () => {
      const store = inject(ContextStore);
      await store.ready();
      seen = store.getData('device', 'theme');
    });
    await render('theme=dark', { more });
    expect(seen).toBe('dark');
  });

  it('gives each request its own cookies', async () => {
    const pages = await Promise.all(['theme=dark', '', 'size=20'].map((cookie) => render(cookie)));
    expect(pages).toEqual([{ ...DEFAULTS, theme: 'dark' }, DEFAULTS, { ...DEFAULTS, size: 20 }]);
    expect(await render('')).toEqual(DEFAULTS);
  });

  it.each([
    undefined,
    'theme=<script>alert(1)</script>',
    'theme=%E0%A4%A',
    'size=large',
    'size=1e999',
    'size={"__proto__":{"size":1}}',
    `free=${'x'.repeat(257)}`,
    ';;=; theme; =dark; __proto__=dark; xtheme=dark',
  ])('renders defaults, and logs nothing, for the header %j', async (cookie) => {
    expect(await render(cookie)).toEqual(DEFAULTS);
  });

  it('tells caches that the page depends on cookies', async () => {
    const response = { headers: new Headers({ Vary: 'Accept-Language' }) };
    await render('', { response });
    expect(response.headers.get('Vary')).toBe('Accept-Language, Cookie');
  });

  it('refuses an encrypted entry', async () => {
    jest.spyOn(console, 'error').mockImplementation();
    await expect(render('pin=1', { more: provideCookieMirror('pin') })).rejects.toThrow(
      'provideCookieMirror cannot mirror "pin": it is encrypted',
    );
  });
});

it('mirrorCookie does nothing without a document', () => {
  const { store, log } = signedInStore();
  mirrorCookie(store, 'theme');
  expect(store.setData('device', 'theme', 'dark')).toBe(true);
  expect(log.text()).toBe('');
});
