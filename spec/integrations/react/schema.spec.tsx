import { useData } from 'rx-context-store/react';
import { z } from 'zod';
import { mount, readyStore, run } from './support';

describe('useData with a schema', () => {
  async function withSaved(saved: unknown) {
    const store = await readyStore();
    store.setData('device', 'age', saved);
    const onValidationError = jest.fn();
    const hook = () =>
      useData('device', 'age', { schema: z.number().min(0), default: 0, onValidationError });
    return { store, onValidationError, ...mount(store, hook) };
  }

  it('hides invalid data, reports it once, and lets only a whole value replace it', async () => {
    const { store, result, rerender, onValidationError } = await withSaved('old');
    rerender();
    expect(result.current[0]).toBe(0);
    expect(onValidationError.mock.calls).toEqual([['age', [expect.anything()], 'old']]);

    run(() => expect(result.current[1]((age) => age + 1)).toBe(false));
    expect(store.getData('device', 'age')).toBe('old');
    run(() => result.current[1](5));
    expect(result.current[0]).toBe(5);
  });

  it('refuses an invalid value or update', async () => {
    const { store, result, onValidationError } = await withSaved(3);

    expect([result.current[1](-1), result.current[1]((age) => age - 4)]).toEqual([false, false]);
    expect(onValidationError).toHaveBeenCalledTimes(2);
    expect(store.getData('device', 'age')).toBe(3);
  });

  it('warns by key, not by value, when there is no handler', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const { result } = mount(await readyStore(), () =>
      useData<any>('device', 'age', { schema: z.number() }),
    );
    result.current[1]('secret');

    expect(warn.mock.calls).toEqual([[expect.stringContaining('"age"')]]);
    expect(warn.mock.calls[0][0]).not.toContain('secret');
  });

  it('says that a schema must be synchronous', async () => {
    const store = await readyStore();
    store.setData('device', 'age', 1);
    const schema = z.number().refine(async () => true);

    expect(() => mount(store, () => useData('device', 'age', { schema }))).toThrow('synchronous');
  });
});
