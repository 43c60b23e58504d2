import '@angular/compiler';
import { createEnvironmentInjector, EnvironmentInjector, Injector } from '@angular/core';
import { ContextStore } from 'rx-context-store';
import { provideCookieMirror } from 'rx-context-store/angular';
import { createTestStore } from 'rx-context-store/testing';

const injectorWith = (providers) =>
  createEnvironmentInjector(providers, Injector.NULL as EnvironmentInjector);

describe('provideCookieMirror in a browser', () => {
  it('mirrors each key until its injector is destroyed, and takes no value from a cookie', () => {
    document.cookie = 'theme=forged';
    const store = createTestStore();
    const injector = injectorWith([
      { provide: ContextStore, useValue: store },
      provideCookieMirror('theme', 'size'),
    ]);
    expect(store.getData('device', 'theme')).toBeUndefined();

    store.setData('device', 'theme', 'dark');
    store.setData('device', 'size', 18);
    injector.destroy();
    store.setData('device', 'size', 20);
    expect(document.cookie).toBe('theme=dark; size=18');
  });

  it('says how to provide a store', () => {
    expect(() => injectorWith([provideCookieMirror('theme')])).toThrow('Add provideContextStore()');
  });
});
