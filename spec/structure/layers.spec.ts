/** @jest-environment node */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

const CASES = [
  ['refuses', 'model', "import type { A } from '../api';"],
  ['refuses', 'model/values', "import { a } from '../../platform/clock/a';"],
  ['refuses', 'api', "export type { A } from '../engine/graph/a';"],
  ['refuses', 'platform/device', "import { a } from '../clock/a';"],
  ['refuses', 'platform/clock', "import { a } from '../../engine/graph/a';"],
  ['refuses', 'engine/graph', "import { a } from '../reading/a';"],
  ['refuses', 'engine/graph', "import { a } from './../reading/a';"],
  ['refuses', 'engine/saving/journal', "import { a } from '../../writing/a';"],
  ['refuses', 'engine/writing', "import { a } from '../../features/expiry/a';"],
  ['refuses', 'features/keys', "import { a } from '../expiry/a';"],
  ['refuses', 'features/keys', "import { a } from '../../store/port';"],
  ['refuses', 'store', "import { a } from '../index';"],
  ['refuses', 'store', "import { a } from '..';"],
  ['refuses', 'store', "import { A } from '../api';"],
  ['refuses', 'store/calls', "export * from '../../add-ons/persist';"],
  ['refuses', 'add-ons/persist', "import { a } from '../../engine/graph/a';"],
  ['refuses', 'add-ons/persist', "import { a } from '../../store/create-store';"],
  ['refuses', 'add-ons/persist', "import { a } from '../../store/for-testing';"],
  ['refuses', 'add-ons/persist', "import { a } from '../../integrations/angular';"],
  ['refuses', 'integrations/angular/forms', "import { a } from '../../../platform/device/a';"],
  ['refuses', 'testing', "import { a } from '../integrations/react';"],
  ['refuses', '.', "export * from './testing';"],
  ['allows', 'model/values', "import { a } from '../a';"],
  ['allows', 'model/values', "import { a } from './a';"],
  ['allows', 'integrations/angular/forms', "import { a } from '../a';"],
  ['allows', 'platform/clock', "import { a } from '../device/a';"],
  ['allows', 'engine/saving/journal', "import { a } from '../queue/a';"],
  ['allows', 'engine/writing', "import { a } from '../reading/a';"],
  ['allows', 'features/keys', "import { a } from './a';"],
  ['allows', 'features/keys', "import { a } from '../feature';"],
  ['allows', 'store', "import type { A } from '../api';"],
  ['allows', 'store', "import { map } from 'rxjs';"],
  ['allows', 'add-ons/persist', "import { a } from '../../store/port';"],
  ['allows', 'integrations/angular/forms', "import { a } from '../../../add-ons/persist/a';"],
  ['allows', 'testing', "import { a } from '../store/for-testing';"],
].map(([verdict, folder, line], index) => ({ verdict, folder, line, index }));

describe('ESLint', () => {
  let isRefused: boolean[];

  beforeAll(() => {
    const imports = CASES.map(({ folder, line }) => [`lib/${folder}/example.ts`, line]);
    const args = [join(__dirname, 'refused-imports.mjs'), JSON.stringify(imports)];
    isRefused = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  });

  it.each(CASES)('$verdict in $folder: $line', ({ verdict, index }) => {
    expect(isRefused[index]).toBe(verdict === 'refuses');
  });
});
