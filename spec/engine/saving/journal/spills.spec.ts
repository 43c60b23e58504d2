import { Notes } from '../../../../lib/platform/backends/notes';
import { Spills } from '../../../../lib/engine/saving/journal/spills';
import { batch, record, recordsIn, summary, USER } from '../../../model/support/records';
import { layout, webStorage } from '../../../platform/backends/support';

function openTab(storage = webStorage()) {
  const context = layout();
  const spills = new Spills(new Notes(storage), context);
  const read = () => summary(recordsIn(...spills.read().map(({ text }) => text)));
  return { ...context, storage, spills, read };
}

describe('spills', () => {
  it('are found by other tabs, and not by the one that is saving them', () => {
    const { spills, storage, read } = openTab();
    spills.write([batch('ab', 1), batch('a', 2)]);

    expect(openTab(storage).read()).toEqual(['value a@2', 'value b@1']);
    expect(read()).toEqual([]);
  });

  it('stay until the last of their batches is saved', () => {
    const { spills, storage } = openTab();
    const batches = [batch('a'), batch('b')];
    spills.write(batches);
    spills.release(() => batches.slice(1));
    expect(storage.length).toBe(1);

    spills.release(() => []);
    expect(storage.length).toBe(0);
  });

  it('hold the small batches when a large one does not fit, and say so once', () => {
    const { spills, storage, reported } = openTab(webStorage(1000));
    const records = [
      record('value', 'x', 1),
      record('value', 'y', 1, { payload: '1'.repeat(2000) }),
    ];
    const large = batch('', 1, { records });
    spills.write([large, batch('a'), batch('b')]);
    spills.write([large]);

    expect(openTab(storage).read()).toEqual(['value a@1', 'value b@1']);
    expect(reported).toEqual(['storage-full']);
  });

  it('leave out a large batch in silence while the page stays to save it', () => {
    const { spills, reported } = openTab(webStorage(1000));
    const records = [record('value', 'y', 1, { payload: '1'.repeat(2000) })];
    spills.write([batch('', 1, { records })], true);

    expect(reported).toEqual([]);
  });

  it('of an erased user are removed unread', () => {
    const { spills, storage } = openTab();
    spills.write([batch('a', 1, { address: USER })]);
    const later = openTab(storage);
    later.generations.learn('u-1', 7);

    expect([later.read(), storage.length]).toEqual([[], 0]);
  });
});
