import { newsApp } from './app';
import { bootstrapApplication } from '@angular/platform-browser';

const answered = new Promise((answer) => Object.assign(window, { answer }));
const { App, providers } = newsApp(location.search.slice(1), (user) =>
  answered.then(() => ({ title: `Loaded for ${user}`, at: new Date(0) })),
);
Object.assign(window, {
  rendered: document.querySelector('p'),
  started: bootstrapApplication(App, { providers }),
});
