import { inContext } from './support';
import {
  HttpClient,
  HttpResponse,
  provideHttpClient,
  withInterceptors,
} from '@angular/common/http';
import {
  ApplicationInitStatus,
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  InjectionToken,
  runInInjectionContext,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { map, of } from 'rxjs';
import { asyncStorageBackend, ContextStore } from 'rx-context-store';
import { injectData, provideContextStore } from 'rx-context-store/angular';

beforeEach(() => localStorage.clear());

const childWith = (...providers) =>
  createEnvironmentInjector(providers, TestBed.inject(EnvironmentInjector));

async function saveVisits(visits) {
  const earlier = ContextStore.create();
  await earlier.ready();
  earlier.setData('device', 'visits', visits);
  await earlier.destroy();
}

describe('provideContextStore', () => {
  it('provides one store, made with the options', () => {
    TestBed.configureTestingModule({ providers: [provideContextStore({ deviceId: 'till-4' })] });

    expect(TestBed.inject(ContextStore).activeDevice).toBe('till-4');
    expect(inContext(() => inject(ContextStore))).toBe(TestBed.inject(ContextStore));
  });

  it('takes the options from a function that may inject', () => {
    const DEVICE = new InjectionToken('device', { factory: () => 'till-9' });
    TestBed.configureTestingModule({
      providers: [provideContextStore(() => ({ deviceId: inject(DEVICE) }))],
    });

    expect(TestBed.inject(ContextStore).activeDevice).toBe('till-9');
  });

  it('lets the first request for the time pass an interceptor that injects the store', async () => {
    const interceptor = () => of(new HttpResponse({ body: inject(ContextStore).activeDevice }));
    const answers = [];
    const options = () => {
      const answer$ = inject(HttpClient).get('/time');
      return {
        deviceId: 'till-4',
        timeServerUrls: ['/time'],
        onRequestServerTime: () => answer$.pipe(map((body) => answers.push(body) && new Date())),
      };
    };
    TestBed.configureTestingModule({
      providers: [provideHttpClient(withInterceptors([interceptor])), provideContextStore(options)],
    });

    await TestBed.inject(ContextStore).getServerTime();

    expect(answers).toEqual(['till-4']);
  });

  it('names a malformed option', () => {
    TestBed.configureTestingModule({ providers: [provideContextStore({ serverTimeTtl: 'soon' })] });

    expect(() => TestBed.inject(ContextStore)).toThrow(/serverTimeTtl/);
  });

  it('holds bootstrap until saved data is loaded', async () => {
    let answer;
    const keys = new Promise((resolve) => (answer = resolve));
    const slow = asyncStorageBackend({
      getAllKeys: () => keys,
      getItem: async () => null,
      setItem: async () => undefined,
      removeItem: async () => undefined,
    });
    TestBed.configureTestingModule({
      providers: [provideContextStore({ backends: { secureStorage: slow } })],
    });
    const bootstrap = TestBed.inject(ApplicationInitStatus);

    await new Promise((resolve) => setTimeout(resolve));
    expect(bootstrap.done).toBe(false);

    answer([]);
    await bootstrap.donePromise;
    expect(TestBed.inject(ContextStore).getEntryInfo('device', 'any').state).toBe('absent');
  });

  it('has saved data in the first read after bootstrap', async () => {
    await saveVisits(3);
    TestBed.configureTestingModule({ providers: [provideContextStore()] });
    await TestBed.inject(ApplicationInitStatus).donePromise;

    expect(inContext(() => injectData('device', 'visits'))()).toBe(3);
  });

  it('silently gives a signal its default, then the saved value, where bootstrap cannot wait', async () => {
    await saveVisits(3);
    const entries = { device: { visits: { default: 0 } } };
    const onLog = jest.fn();
    const route = childWith(provideContextStore({ entries, onLog }));
    const visits = runInInjectionContext(route, () => injectData('device', 'visits'));

    expect(visits()).toBe(0);
    await route.get(ContextStore).ready();
    expect(visits()).toBe(3);
    expect(onLog).not.toHaveBeenCalled();
    route.destroy();
  });

  it('destroys the store with its injector, and no other', async () => {
    const providers = provideContextStore();
    const [first, second] = [childWith(providers), childWith(providers)];
    const ended = (injector) =>
      new Promise((complete) => injector.get(ContextStore).identity$.subscribe({ complete }));
    const firstEnded = ended(first);
    ended(second);

    first.destroy();

    await firstEnded;
    expect(second.get(ContextStore).setData('device', 'a', 1, { storage: 'memory' })).toBe(true);
    second.destroy();
  });
});
