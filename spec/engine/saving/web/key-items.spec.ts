import { KeyItems } from '../../../../lib/engine/saving/web/key-items';
import type { StoredRecord } from '../../../../lib/model/format/record';
import { DEVICE, record, recordsIn, summary, USER } from '../../../model/support/records';
import { layout, names, webStorage } from '../../../platform/backends/support';

function openTab(storage = webStorage(), shared = true) {
  const context = layout();
  const items = new KeyItems(storage, context, shared);
  const write = (...records: StoredRecord[]) => records.forEach((one) => items.write(USER, 0, one));
  const held = () => summary(recordsIn(...storage.items.values()));
  return { ...context, storage, items, write, held };
}

describe('records in a Web Storage', () => {
  const name = names.inScope('entry', USER, 'a');

  it('keep the highest stamp of each key, whichever is written last', () => {
    const { write, held } = openTab();
    write(
      record('value', 'a', 2),
      record('value', 'a', 1),
      record('delete', 'b', 4),
      record('value', 'b', 3),
    );

    expect(held()).toEqual(['delete b@4', 'value a@2']);
  });

  it('leave no tombstone where no other tab writes', () => {
    const { write, storage } = openTab(webStorage(), false);
    write(record('value', 'a', 1), record('delete', 'a', 2), record('clear', '', 3));

    expect(storage.length).toBe(0);
  });

  it('are cleared only if they are older, under the prefix and in the scope', () => {
    const { items, write, held, storage } = openTab();
    storage.setItem('theirs', 'text');
    items.write(DEVICE, 0, record('value', 'a/device', 1));
    write(record('value', 'a/old', 1), record('value', 'a/new', 3), record('value', 'b', 1));
    write(record('clear', 'a/', 2));

    expect(held()).toEqual(['clear a/@2', 'value a/device@1', 'value a/new@3', 'value b@1']);
    expect(storage.getItem('theirs')).toBe('text');
  });

  it('stay as they were when the storage is full, and can still be deleted', () => {
    const { write, held, storage } = openTab();
    write(record('value', 'a', 1));
    storage.quota = 0;

    expect(() => write(record('value', 'a', 2))).toThrow('Full');
    expect(held()).toEqual(['value a@1']);
    // The throw has the tombstone retried. The value must go at once.
    expect(() => write(record('delete', 'a', 3))).toThrow('Full');
    expect(held()).toEqual([]);
  });

  it('in a newer format are reported once, and neither replaced, cleared nor swept', () => {
    const { items, write, storage, reported } = openTab();
    const text = '{"format":2,"generation":0}\n';
    storage.setItem(name, text);

    expect([items.readChanged().arrivals, items.readChanged().arrivals]).toEqual([[], []]);
    expect(() => write(record('value', 'a', 1))).toThrow('newer format');
    write(record('clear', '', 2));
    items.sweep(() => true, Infinity);
    expect([storage.getItem(name), reported]).toEqual([text, ['newer-format']]);
  });

  it("are written again when another tab's older write lands on top", () => {
    const [mine, theirs] = [openTab(), openTab()];
    mine.write(record('value', 'a', 2));
    theirs.write(record('value', 'a', 1));
    mine.storage.setItem(name, theirs.storage.getItem(name) as string);

    expect(mine.items.readChanged([name]).undone).toMatchObject([
      { records: [record('value', 'a', 2)] },
    ]);
  });

  it('stay those of a later sign-in, where a tab that has not heard of the erase insists on its own', () => {
    const unaware = openTab();
    const signedInAgain = openTab(unaware.storage);
    signedInAgain.generations.learn('u-1', 7);
    signedInAgain.items.write(USER, 7, record('value', 'a', 1));
    unaware.write(record('value', 'a', 2));
    const mend = ({ items }) => {
      const { undone } = items.readChanged([name]);
      for (const { generation, records } of undone) items.write(USER, generation, records[0]);
      return undone.length;
    };

    const rewrites = [1, 2, 3].map(() => [signedInAgain, unaware].map(mend));

    expect(rewrites.at(-1)).toEqual([0, 0]);
    expect(unaware.held()).toEqual(['value a@1']);
  });

  it('of an erased user are removed unread', () => {
    const { write, storage, held } = openTab();
    write(record('value', 'a', 1), record('clear', 'b', 2));
    const later = openTab(storage);
    later.generations.learn('u-1', 7);

    expect([later.items.readChanged().arrivals, held()]).toEqual([[], []]);
  });
});
