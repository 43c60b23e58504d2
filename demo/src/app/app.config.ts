import { provideHttpClient, withInterceptors } from '@angular/common/http';
import { type ApplicationConfig, inject, provideBrowserGlobalErrorListeners } from '@angular/core';
import { provideRouter } from '@angular/router';
import { provideContextStore, provideCookieMirror, provideSession } from 'rx-context-store/angular';
import { Api, limitTime } from './api';
import { entries } from './entries';
import { DeskPage } from './pages/desk-page';
import { SignInPage } from './pages/sign-in-page';
import { signedIn, signedOut } from './session/guards';
import { lockWhenRefused } from './session/interceptor';

export const appConfig: ApplicationConfig = {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideHttpClient(withInterceptors([limitTime, lockWhenRefused])),
    provideRouter([
      { path: '', component: DeskPage, canActivate: [signedIn] },
      { path: 'sign-in', component: SignInPage, canActivate: [signedOut] },
      { path: '**', redirectTo: '' },
    ]),
    provideContextStore({
      name: 'order-desk',
      entries,
      strict: true,
      timeServerUrls: ['/api/time'],
    }),
    // index.html reads the cookie before the first paint.
    provideCookieMirror('theme'),
    // #region session
    provideSession(() => {
      const api = inject(Api);
      return {
        fetchKey: ({ user }) => api.key(user),
        idle: '2m',
        warn: '30s',
        confirm: true,
        max: '8h',
        onEnd: ({ user, view }) => view.setData('device', 'sessionToEnd', user),
      };
    }),
    // #endregion
  ],
};
