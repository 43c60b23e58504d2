// Prints the page as the server renders it for ada.
import { newsApp } from './app';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';

const { App, providers } = newsApp('ada', async (user) => ({
  title: `Rendered for ${user}`,
  at: new Date(0),
}));
const config = { providers: [provideServerRendering(), ...providers] };
// Angular announces its development mode.
console.log = () => undefined;
void renderApplication((context) => bootstrapApplication(App, config, context), {
  document: '<!doctype html><body><x-app></x-app><script src="/app.js" defer></script></body>',
}).then((html) => process.stdout.write(html));
