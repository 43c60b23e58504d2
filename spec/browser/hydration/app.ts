import '@angular/compiler';
import { Component, inject, provideAppInitializer } from '@angular/core';
import { provideClientHydration } from '@angular/platform-browser';
import { ContextStore } from 'rx-context-store';
import { injectCached, provideContextStore } from 'rx-context-store/angular';

/** A page of news for `user`, the same on the server and in the browser. */
export function newsApp(user: string, load: (user: string) => Promise<unknown>) {
  const App = Component({
    selector: 'x-app',
    template: `
      @if (news.isLoading()) {
        <p>Wait</p>
      } @else if (news.hasValue()) {
        <p>{{ news.value().title }} in {{ news.value().at.getUTCFullYear() }}</p>
      }
      <i>{{ sealed.hasValue() }}</i>
    `,
  })(
    class {
      news = injectCached('user', 'news', ({ user }) => load(user));
      sealed = injectCached('user', 'sealed', async () => 'a secret', {
        storage: 'secureStorageEncrypted',
      });
    },
  );
  const signIn = () => {
    inject(ContextStore).activeUser = user;
    inject(ContextStore).setEncryptionKey('key');
  };
  const providers = [
    provideClientHydration(),
    provideContextStore(),
    provideAppInitializer(signIn),
  ];
  return { App, providers };
}
