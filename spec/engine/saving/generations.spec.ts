import { names, layout, webStorage } from '../../platform/backends/support';

describe('generations', () => {
  it('only ever rise, and each erase is heard of once', () => {
    const { generations } = layout();
    const heard: number[] = [];
    generations.erased$.subscribe(([{ generation }]) => heard.push(generation));
    for (const generation of [5, 5, 3, 9]) generations.learn('__proto__', generation);

    expect([heard, generations.of('__proto__'), generations.of('other')]).toEqual([[5, 9], 9, 0]);
  });

  it('reach another tab through the mirror, which a stale tab does not lower', () => {
    const mirror = webStorage();
    layout(mirror).generations.learn('u-1', 7);
    layout(mirror).generations.learn('u-1', 3);
    const { generations } = layout(mirror);
    generations.refreshAll();

    expect(generations.of('u-1')).toBe(7);
  });

  it('do not trust a mirror that was too full to take an erase', () => {
    const mirror = webStorage(1);
    const { generations } = layout(mirror);
    generations.completeMirror();
    expect(generations.isMirrored).toBe(true);

    generations.learn('u-1', 7);
    expect(generations.isMirrored).toBe(false);
  });

  it.each(['soon', '-1', '1e99'])('ignore %p in the mirror', (text) => {
    const mirror = webStorage();
    mirror.setItem(names.of('erased', 'u-1'), text);
    const { generations } = layout(mirror);
    generations.refreshAll();

    expect(generations.of('u-1')).toBe(0);
  });
});
