/** @jest-environment node */
import { mountInspector } from 'rx-context-store/inspector';
import { createTestStore } from 'rx-context-store/testing';

it('starts nothing on a server, and still gives a function', () => {
  jest.useFakeTimers();
  const remove = mountInspector(createTestStore());
  expect(jest.getTimerCount()).toBe(0);
  expect(remove).not.toThrow();
});
