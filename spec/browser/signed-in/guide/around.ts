// What the guide's examples declare, and leave to the app.
import '@angular/compiler';
import { Component } from '@angular/core';
import { askForKey } from 'guide:1. Serve the key';

const SignInForm = Component({ selector: 'app-sign-in-form', template: '{{ label }}' })(
  class {
    label = 'Sign in';
  },
);
const settings = {
  authority: globalThis.issuer,
  client_id: 'app',
  redirect_uri: `${location.origin}/callback`,
  post_logout_redirect_uri: `${location.origin}/`,
};
Object.assign(globalThis, { askForKey, SignInForm, settings });

// A test lets time pass in every tab at once.
const passed = () => Number(localStorage.getItem('passed'));
for (const clock of [Date, performance]) {
  const now = clock.now.bind(clock);
  clock.now = () => now() + passed();
}
