import { createTestStore } from 'rx-context-store/testing';

describe('the text of a backup file', () => {
  const text = JSON.stringify({ city: { data: 'Tromsø' } });

  it.each([
    ['utf8', []],
    ['latin1', [expect.stringContaining('UTF-8')]],
  ] as const)('is reported only if reading it lost characters: %s', (encoding, expected) => {
    const messages: string[] = [];
    const store = createTestStore({ onLog: (_, message) => messages.push(message) });

    const { imported } = store.importData('device', Buffer.from(text, encoding).toString());

    expect(imported).toEqual(['city']);
    expect(messages).toEqual(expected);
  });
});
