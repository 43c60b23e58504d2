// Runs the React binding's tests on the oldest React of its peer range, installed outside the
// checkout. Give another version as an argument to try that one.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from './support.mjs';

const { peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const version = process.argv[2] ?? `${/\d+/.exec(peerDependencies.react)[0]}.0.0`;

const folder = mkdtempSync(join(tmpdir(), 'oldest-react-'));
const run = (command, args, options) =>
  execFileSync(command, args, { cwd: root, stdio: 'inherit', ...options });

try {
  const dependencies = { react: version, 'react-dom': version };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies }));
  run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: folder });
  run('npm', ['test', '--', '--silent', 'spec/integrations/react'], {
    env: { ...process.env, REACT_FROM: join(folder, 'node_modules') },
  });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
