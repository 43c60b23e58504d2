// Imports point down only. This file says what each folder of lib/ may import.
import { readdirSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';

/** The layers from the bottom up, as far as `top`. */
function upTo(top) {
  const layers = ['model', 'api', 'platform', 'engine', 'features', 'store', 'add-ons'];
  return layers.slice(0, layers.indexOf(top) + 1);
}

/** All that code outside the core may see of it. `engine/entries` is pure, and holds no data. */
const FOR_ADD_ONS = [...upTo('api'), 'index', 'store/port', 'engine/entries', 'add-ons'];

/**
 * What each part may import besides itself. A folder follows the nearest part that holds it.
 * `features/*` as a part is each feature.
 */
const PARTS = {
  integrations: [...FOR_ADD_ONS, 'testing'],
  testing: [...FOR_ADD_ONS, 'store/for-testing'],
  'add-ons': FOR_ADD_ONS,
  store: upTo('features'),
  features: upTo('engine'),
  'features/*': [...upTo('engine'), 'features/feature'],
  engine: upTo('platform'),
  'engine/writing': [
    ...upTo('platform'),
    ...['engine/saving', 'engine/memory', 'engine/reading', 'engine/graph', 'engine/entries'],
  ],
  'engine/reading': [...upTo('platform'), 'engine/graph', 'engine/entries'],
  'engine/saving': [...upTo('platform'), 'engine/memory', 'engine/graph'],
  'engine/graph': upTo('platform'),
  'engine/entries': upTo('api'),
  platform: upTo('api'),
  'platform/backends': [...upTo('api'), 'platform/device'],
  'platform/clock': [...upTo('api'), 'platform/device'],
  'platform/crypto': upTo('api'),
  'platform/device': upTo('api'),
  api: upTo('model'),
  model: [],
};

/** The part that holds `folder`, and what that may import. */
function partOf(folder) {
  if (folder === '') return { part: '', imports: upTo('add-ons') };
  const [layer, child] = folder.split('/');
  const imports = child && (PARTS[`${layer}/${child}`] ?? PARTS[`${layer}/*`]);
  if (imports) return { part: `${layer}/${child}`, imports };
  if (layer in PARTS) return { part: layer, imports: PARTS[layer] };
  throw new Error(`Give lib/${layer} its place in eslint.layers.mjs.`);
}

/** `folder` and the folders above it, as far as `part`. */
function foldersUpTo(part, folder) {
  return folder === part ? [part] : [folder, ...foldersUpTo(part, posix.dirname(folder))];
}

/** A pattern for the imports by which a file in `folder` reaches `target`. */
function patternOf(target, folder) {
  const path = posix.relative(`/${folder}`, `/${target}`);
  const written = (path.startsWith('..') ? path : `./${path}`).replace(/\/$/, '');
  const start = written.replaceAll('.', '\\.');
  return `${start}($|/[^.])`;
}

// The rule sees an import as it is written, so each folder needs patterns of its own.
function configOf(folder) {
  const { part, imports } = partOf(folder);
  // lib/ itself holds every part, so its files have only their list.
  const allowed = part ? [...foldersUpTo(part, folder), ...imports] : imports;
  const patterns = [
    {
      regex: `^(?!${allowed.map((target) => patternOf(target, folder)).join('|')})\\.`,
      message: `lib/${part} may import: ${imports.join(', ') || 'no other folder'}.`,
    },
    {
      regex: `^${patternOf('api', folder)}`,
      allowTypeImports: true,
      message: 'lib/api holds types only.',
    },
  ];
  return {
    files: [posix.join('lib', folder, '*.ts')],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

const lib = join(import.meta.dirname, 'lib');
const folders = readdirSync(lib, { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map((entry) => relative(lib, join(entry.parentPath, entry.name)).replaceAll(sep, '/'));

export const layerRules = ['', ...folders].map(configOf);
