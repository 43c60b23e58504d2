import { start } from './start';
import { inject } from '@angular/core';
import { Account, providers } from 'guide:3b. Use your own sign-in';

void start(providers, () => ({ account: inject(Account) }));
