import { Journal } from '../../../../lib/engine/saving/journal/journal';
import type { Address } from '../../../../lib/model/format/address';
import { encodeCommit } from '../../../../lib/model/format/commit-text';
import { DEVICE, record, recordsIn, USER } from '../../../model/support/records';
import { diskOver, layout, names } from '../../../platform/backends/support';

function openTab(items: Map<string, string>) {
  const [disk, context] = [diskOver(items), layout()];
  let id = 0;
  const journal = new Journal(disk, context, () => `own ${id++}`);
  const read = async () => {
    const texts = journal.accept(await journal.readNew(false)).map(({ text }) => text);
    return recordsIn(...texts).map(({ key }) => key);
  };
  return { ...context, disk, journal, read };
}

function commit(key: string, address: Address = DEVICE, generation = 0): [string, string] {
  return [
    names.inScope('commit', address, generation, key),
    encodeCommit([record('value', key, 1)], generation),
  ];
}

describe('a journal', () => {
  it("reads each of other tabs' commits once, and neither its own nor a stranger's", async () => {
    const items = new Map([commit('a'), ['theirs', 'text']]);
    const { journal, read, reported } = openTab(items);
    expect(await read()).toEqual(['a']);

    await journal.append(DEVICE, 0, commit('own')[1]);
    items.set(...commit('b'));
    expect([await read(), await read(), reported]).toEqual([['b'], [], []]);
  });

  it('finds the records of a commit that is compacted away while it reads', async () => {
    const items = new Map([commit('a')]);
    const { disk, read } = openTab(items);
    const { keys } = disk;
    disk.keys = async () => {
      const listed = await keys();
      if (items.delete(commit('a')[0])) items.set(commit('merged')[0], commit('a')[1]);
      return listed;
    };

    expect(await read()).toEqual(['a']);
  });

  it('gives up on a disk that lists what it never gives', async () => {
    const { disk, read } = openTab(new Map([commit('a')]));
    disk.get = async () => null;

    await expect(read()).rejects.toThrow('does not give');
  });

  it('reports a damaged and a newer item once, and keeps both from compaction', async () => {
    const items = new Map([
      [commit('x')[0], 'plain text'],
      [commit('y')[0], '{"format":2}\n'],
      commit('a'),
    ]);
    const { journal, read, reported } = openTab(items);

    expect([await read(), await read()]).toEqual([['a'], []]);
    expect(reported).toEqual(['damaged', 'newer-format']);
    expect([...journal.items.keys()]).toEqual([commit('a')[0]]);
  });

  describe('with an item that the disk cannot give', () => {
    function failing(error: Error) {
      const items = new Map([commit('a'), commit('b')]);
      const tab = openTab(items);
      const { get } = tab.disk;
      tab.disk.get = (name) => (name === commit('a')[0] ? Promise.reject(error) : get(name));
      return { ...tab, items, heal: () => (tab.disk.get = get) };
    }

    it.each([
      ['NotReadableError', 'Data lost due to missing file.'],
      ['DataError', 'Failed to read large IndexedDB value'],
      ['UnknownError', 'The operation failed for reasons unrelated to the database itself'],
    ])('reports a %s once, keeps the item, and reads it if it returns', async (name, message) => {
      const { read, reported, items, heal } = failing(new DOMException(message, name));
      expect([await read(), await read(), items.size]).toEqual([['b'], [], 2]);

      heal();
      expect([await read(), await read(), reported]).toEqual([['a'], [], ['damaged']]);
    });

    it('fails the whole read while the cause may pass', async () => {
      const { read, reported } = failing(new DOMException('Out of memory', 'UnknownError'));

      await expect(read()).rejects.toThrow('Out of memory');
      expect(reported).toEqual([]);
    });

    const mayPass = new DOMException('Failed to read large IndexedDB value', 'UnknownError');

    it('loads without a large value at the sixth try, and reads it if it returns', async () => {
      const { disk, journal, read, reported, heal } = failing(mayPass);
      Object.assign(disk, { readAll: () => Promise.reject(mayPass) });
      for (let n = 0; n < 5; n++) await expect(journal.readNew(true)).rejects.toBe(mayPass);
      expect([journal.accept(await journal.readNew(true)).length, reported]).toEqual([
        1,
        ['damaged'],
      ]);

      heal();
      expect(await read()).toEqual(['a']);
    });

    it('passes over no large value after loading, however often that fails', async () => {
      const { read } = failing(mayPass);

      for (let n = 0; n < 10; n++) await expect(read()).rejects.toBe(mayPass);
    });

    it('keeps one that is lost after loading from compaction', async () => {
      const { disk, journal, read } = openTab(new Map([commit('a')]));
      await read();
      disk.get = () => Promise.reject(new DOMException('Lost', 'NotReadableError'));

      await expect(journal.read(commit('a')[0])).rejects.toThrow('unreadable');
      expect(journal.items.size).toBe(0);
    });
  });

  describe('after an erase', () => {
    const marker = (generation: number): [string, string] => [
      names.of('erased', 'u-1', generation),
      '1',
    ];
    const kept = [commit('device'), commit('new', USER, 7)];

    it('hides the older generation wherever the marker is listed, and finishes the removal', async () => {
      const newer: [string, string] = [commit('newer', USER)[0], '{"format":2}\n'];
      const items = new Map([commit('old', USER, 3), newer, marker(3), ...kept, marker(7)]);
      const { journal, read } = openTab(items);
      expect([await read(), journal.needsPurge]).toEqual([['device', 'new'], true]);

      await journal.purge();
      expect([[...items], journal.needsPurge]).toEqual([[...kept, marker(7)], false]);
    });

    it('writes the marker first, so that an interrupted purge brings nothing back', async () => {
      const items = new Map([commit('old', USER), ...kept]);
      const { disk, journal, generations } = openTab(items);
      generations.learn('u-1', 7);
      disk.remove = () => Promise.reject(new Error('Killed'));

      await expect(journal.purge()).rejects.toThrow('Killed');
      expect([journal.needsPurge, await openTab(items).read()]).toEqual([true, ['device', 'new']]);
    });

    it('gets through on a disk that has room for the marker only afterwards', async () => {
      const items = new Map([commit('old', USER)]);
      const { disk, journal, generations } = openTab(items);
      const { set } = disk;
      disk.set = (name, text) =>
        items.size > 0 ? Promise.reject(new Error('Full')) : set(name, text);
      generations.learn('u-1', 7);
      await journal.purge();

      expect([...items]).toEqual([marker(7)]);
    });

    it('asks for another purge when a commit lands late', async () => {
      const { journal, generations } = openTab(new Map());
      generations.learn('u-1', 7);
      await journal.purge();
      await journal.append(USER, 0, commit('late')[1]);

      expect(journal.needsPurge).toBe(true);
    });
  });
});
