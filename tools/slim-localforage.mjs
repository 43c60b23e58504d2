// localForage ships as one file with three drivers and a Promise polyfill, and no bundler can drop
// any of them. The default database has a driver of its own, so it gets a copy that is
// built from localForage's source without them. `localForageBackend` keeps the whole package,
// since an app may have defined a driver there.
import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';

// From the root of the checkout, where npm scripts run: Jest loads this file without `import.meta`.
const source = (file) =>
  createRequire(resolve('package.json')).resolve(`localforage/src/${file}.js`);
const own = (file) => resolve(`tools/localforage/${file}.mjs`);

const replacements = new Map([
  ['indexeddb', own('driver')],
  ['websql', own('driver')],
  ['localstorage', own('driver')],
  ['promise', own('promise')],
  ['includes', own('includes')],
  ['isArray', own('is-array')],
  ['serializer', own('nothing')],
  ['executeCallback', own('nothing')],
  ['executeTwoCallbacks', own('nothing')],
]);

/** A method of localForage's class that only an app calls, and no app can reach this copy. */
const APP_METHOD = /^ {4}(config|getSerializer)\(.*\{\n[^]*?^ {4}\}\n/gm;

/** Leaves those methods out. A bundler drops unused functions, but no methods. */
export function withoutAppMethods(code, id) {
  return id === source('localforage') ? code.replace(APP_METHOD, '') : undefined;
}

/** The file that takes the place of an import, if there is one. */
export function slimLocalForage(id, importer = '') {
  if (id === 'localforage' && basename(importer) === 'default-database.ts') {
    return source('localforage');
  }
  return /localforage[\\/]src/.test(importer) ? replacements.get(basename(id)) : undefined;
}
