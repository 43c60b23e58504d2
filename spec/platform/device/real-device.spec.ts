import { realDevice } from '../../../lib/platform/device/real-device';

afterEach(() => {
  jest.restoreAllMocks();
  jest.useRealTimers();
});

describe('the real device', () => {
  it('follows the life cycle of the page until it is unsubscribed', () => {
    const visibility = jest.spyOn(document, 'visibilityState', 'get');
    const events: string[] = [];
    const following = realDevice().page$.subscribe((event) => events.push(event));
    const fire = (target: EventTarget, type: string, state: DocumentVisibilityState) => {
      visibility.mockReturnValue(state);
      target.dispatchEvent(new Event(type));
      return events.splice(0).at(-1);
    };

    expect(fire(document, 'visibilitychange', 'hidden')).toBe('hidden');
    expect(fire(document, 'freeze', 'hidden')).toBe('hidden');
    expect(fire(document, 'resume', 'hidden')).toBe('woke');
    expect(fire(window, 'pagehide', 'hidden')).toBe('left');
    expect(fire(window, 'pageshow', 'hidden')).toBe('hidden');
    expect(fire(window, 'pageshow', 'visible')).toBe('shown');
    following.unsubscribe();
    expect(fire(window, 'pagehide', 'hidden')).toBeUndefined();
  });

  it('names the items that other tabs change, and gives null for a clear', () => {
    const names: unknown[] = [];
    const following = realDevice().itemChanged$.subscribe((name) => names.push(name));
    for (const key of ['a', null, '']) window.dispatchEvent(new StorageEvent('storage', { key }));
    following.unsubscribe();

    expect(names).toEqual(['a', null, '']);
  });

  it('tells a storage that is blocked from one that is missing', () => {
    jest.spyOn(window, 'localStorage', 'get').mockImplementation(() => {
      throw new DOMException('No', 'SecurityError');
    });
    jest.spyOn(window, 'sessionStorage', 'get').mockReturnValue(null as any);
    const { localStorage, sessionStorage, indexedDB } = realDevice();

    expect([localStorage, sessionStorage, indexedDB]).toEqual(['blocked', 'blocked', undefined]);
  });

  it('does not let a very long timer overflow, and clears it on unsubscribing', () => {
    jest.useFakeTimers();
    const fired = jest.fn();
    const timer = realDevice()
      .time.after(2 ** 40)
      .subscribe(fired);
    jest.advanceTimersByTime(2 ** 30);
    timer.unsubscribe();

    expect([fired.mock.calls, jest.getTimerCount()]).toEqual([[], 0]);
  });
});
