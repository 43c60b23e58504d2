// Loads every subpath as an ES module and as CommonJS, and compares each with its own declarations.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
// NgRx ships partly compiled, and needs this to load outside an Angular build.
import '@angular/compiler';
import { builtEntries } from './support.mjs';
import { readTypes } from './types.mjs';

const require = createRequire(import.meta.url);
const entries = builtEntries();
const { exportsOf, isValue } = readTypes(
  entries.flatMap(({ types, commonJsTypes }) => [types, commonJsTypes]),
);
const names = (symbols) => symbols.map(({ name }) => name);

for (const { name, types, commonJsTypes } of entries) {
  const declared = exportsOf(types);
  const values = names(declared.filter(isValue));
  assert(values.length > 0, `${name} declares no value.`);
  assert.deepEqual(names(exportsOf(commonJsTypes)), names(declared));
  assert.deepEqual(Object.keys(await import(name)).sort(), values);
  assert.deepEqual(Object.keys(require(name)).sort(), values);
  console.log(`${name} gives what it declares, by import and by require: ${values.join(', ')}.`);
}

// Angular names an injection token by its class.
for (const { ContextStore } of [await import(entries[0].name), require(entries[0].name)]) {
  assert.equal(ContextStore.name, 'ContextStore');
}
