/** @jest-environment jsdom */
import { usePage } from '../../support/page';
import { deviceWith, FORM, formIn, hostIn } from './support';

describe('two stores of one name in one page, as after a hot reload', () => {
  const page = usePage({ hasIndexedDb: false });

  it.each(['sessionStorage', 'localStorage'])('lose no field in %s', async (defaultStorage) => {
    const open = async () => formIn({ store: await page.visit({ defaultStorage }) });
    await page.seed((store) => store.setData('user', 'form', FORM), { defaultStorage });
    const [old, fresh] = [await open(), await open()];
    const host = hostIn(old, FORM);
    fresh.set('name', 'Grace');
    host.change(() => ({ note: 'typed' }));
    fresh.merge({ address: { city: 'Bergen' } });
    old.remove('address.zip');

    const expected = { name: 'Grace', note: 'typed', address: { city: 'Bergen' } };
    expect([old.value, host.state, (await open()).value]).toEqual([expected, expected, expected]);
  });
});

describe('a write to a part of a value in localStorage', () => {
  it.each([true, false])('builds on the item that it finds, with sync: %s', async (sync) => {
    const options = { defaultStorage: 'localStorage', sync };
    const { openForm, apart, device, savedForm } = await deviceWith(FORM, options);
    const [first, second] = [await openForm(), await openForm()];
    await apart(
      () => first.set('name', 'Grace'),
      () => second.set('note', 'typed'),
    );

    const expected = { ...FORM, name: 'Grace', note: 'typed' };
    expect([second.value, await savedForm()]).toEqual([expected, expected]);
    const items = [...device.localStorage].filter(([name]) => name.includes('"form"'));
    expect(items).toEqual([
      [expect.any(String), expect.stringContaining(JSON.stringify(expected))],
    ]);
  });
});
