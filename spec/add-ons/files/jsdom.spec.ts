import { files } from 'rx-context-store/files';
import { createTestStore } from 'rx-context-store/testing';

it("keeps a file under jsdom, which lacks WebCrypto and a Blob's arrayBuffer", async () => {
  const scans = files(createTestStore(), 'device');
  expect(await scans.put('a', new File(['text'], 'a.txt'))).toBe(true);

  const reader = new FileReader();
  reader.readAsText(await scans.get('a'));
  await new Promise((resolve) => (reader.onload = resolve));
  expect(reader.result).toBe('text');
});
