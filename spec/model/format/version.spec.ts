import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SDK_VERSION } from '../../../lib/model/format/version';

it("writes the package's own version into envelopes", () => {
  const { version } = JSON.parse(readFileSync(join(__dirname, '../../../package.json'), 'utf8'));

  expect(SDK_VERSION).toBe(version);
});
