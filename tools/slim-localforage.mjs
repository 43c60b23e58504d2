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
  ['indexeddb', own('nothing')],
  ['websql', own('nothing')],
  ['localstorage', own('nothing')],
  ['promise', own('promise')],
  ['isArray', own('is-array')],
  ['serializer', own('nothing')],
  ['executeCallback', own('nothing')],
  ['executeTwoCallbacks', own('nothing')],
]);

/** Code that only an app's calls or drivers need, and no app can reach this copy. */
const FOR_APPS = [
  /^ {4}(config|driver|getSerializer|_getSupportedDrivers)\(.*\{\n[^]*?^ {4}\}\n/gm,
  // Checks that a driver has every method, and stands in for the optional ones.
  /const complianceError = [^]*?configureMissingMethods\(\);/,
  // The store's driver is defined once, and works everywhere.
  /if \(DefinedDrivers\[driverName\]\) \{[^]*?\);\s*\}/,
  /DefinedDrivers\[driverName\]\s*\? |: Promise\.reject\(new Error\('Driver not found\.'\)\)/g,
  /this\._getSupportedDrivers(?=\()/,
  /if \('_support' in driverObject\)[^]*?else (?=\{\s*setDriverSupport\(true\))/,
  // It is the only driver, and the store never calls these methods.
  /^ {4}'(clear|key|length)',\n|\.concat\(OptionalDriverMethods\)/gm,
  // The store defines it itself, so there are no default drivers.
  /for \(let driverTypeKey [^]*?^ {8}\}|^ {4}DefaultDrivers\..*\n/gm,
  // No other driver could take over from it, so a failure is passed on as it is.
  /\.catch\((driverPromiseLoop|\(\) => \{\s*setDriverToConfig[^]*?\})\)/g,
  /setDriverToConfig\(\);\s*const error = [^]*?return self\._driverSet;/,
  // An instance never changes its driver, and nobody asks which it has.
  /setDriverToConfig\(\);/g,
  /this\._driverSet !== null[^]*?: |this\._(driverSet|initDriver) = null;/g,
  // It takes none of these options, and keeps its own connection.
  /^ {4}(description|name|size|storeName|version): .*\n|^.*\._dbInfo = null;\n/gm,
];

/** Leaves that code out. A bundler drops unused functions, but no methods or branches. */
export function withoutAppMethods(code, id) {
  if (id !== source('localforage')) return undefined;
  // The helper differs from the built-in only in copying an app's list of drivers.
  const modern = code.replace(/^function extend\([^]*?^\}/m, 'const extend = Object.assign;');
  return FOR_APPS.reduce((rest, unused) => rest.replace(unused, ''), modern);
}

/** The file that takes the place of an import, if there is one. */
export function slimLocalForage(id, importer = '') {
  if (id === 'localforage' && basename(importer) === 'default-database.ts') {
    return source('localforage');
  }
  return /localforage[\\/]src/.test(importer) ? replacements.get(basename(id)) : undefined;
}
