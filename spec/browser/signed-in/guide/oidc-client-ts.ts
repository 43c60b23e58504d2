import { start } from './start';
import { inject } from '@angular/core';
import { providers } from 'guide:oidc-client-ts';
import { UserManager } from 'oidc-client-ts';

void start(providers, () => {
  const auth = inject(UserManager);
  return {
    logIn: () => auth.signinRedirect({ prompt: 'login' }),
    renew: () => auth.signinSilent(),
  };
});
