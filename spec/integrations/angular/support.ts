import '@angular/compiler';
import { ChangeDetectionStrategy, Component } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';
import { ContextStore } from 'rx-context-store';

// Room for a slow machine.
jest.setTimeout(60_000);

TestBed.initTestEnvironment(BrowserTestingModule, platformBrowserTesting());

export const inContext = <T>(task: () => T) => TestBed.runInInjectionContext(task);

/** Gives the test module a store, and returns it. */
export function provideStoreForTest(store, ...providers) {
  TestBed.configureTestingModule({
    providers: [{ provide: ContextStore, useValue: store }, ...providers],
  });
  return store;
}

/** Renders a standalone component of this class. */
export function render(type, metadata) {
  const changeDetection = ChangeDetectionStrategy.OnPush;
  const fixture = TestBed.createComponent<any>(Component({ changeDetection, ...metadata })(type));
  fixture.autoDetectChanges();
  TestBed.tick();
  document.body.append(fixture.nativeElement);
  const inputs = (): HTMLInputElement[] => [...fixture.nativeElement.querySelectorAll('input')];
  return { fixture, component: fixture.componentInstance, inputs };
}

export function typeInto(input: HTMLInputElement, text: string) {
  input.focus();
  input.value = text;
  input.dispatchEvent(new Event('input'));
  TestBed.tick();
}
