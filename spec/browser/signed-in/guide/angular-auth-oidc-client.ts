import { start } from './start';
import { inject } from '@angular/core';
import {
  AbstractSecurityStorage,
  DefaultLocalStorageService,
  OidcSecurityService,
  provideAuth,
} from 'angular-auth-oidc-client';
import { providers } from 'guide:Other libraries';
import { provideContextStore } from 'rx-context-store/angular';
import { firstValueFrom } from 'rxjs';

const config = {
  authority: settings.authority,
  clientId: settings.client_id,
  redirectUrl: settings.redirect_uri,
  postLogoutRedirectUri: settings.post_logout_redirect_uri,
  scope: 'openid',
  responseType: 'code',
  useRefreshToken: true,
  ignoreNonceAfterRefresh: true,
  disableRefreshTokenOfflineAccessScopeWarning: true,
};
const own = [
  provideContextStore({ timeServerUrls: ['/api/time'] }),
  provideAuth({ config }),
  { provide: AbstractSecurityStorage, useClass: DefaultLocalStorageService },
];

void start([...own, ...providers], () => {
  const auth = inject(OidcSecurityService);
  return {
    logIn: () => auth.authorize(undefined, { customParams: { prompt: 'login' } }),
    renew: () => firstValueFrom(auth.forceRefreshSession()),
  };
});
