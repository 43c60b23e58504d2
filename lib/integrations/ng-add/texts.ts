/** What the store adds to an application's initial bundle. */
export const STORE_SIZE_KB = 250;

export const ENTRIES_MODULE = 'store-entries';

export const ENTRIES = `import type { Entries } from 'rx-context-store';

// A declared key has a type and a default. It can also have a schema, a lifetime and a storage.
export const storeEntries = {
  // These belong to the browser.
  device: {
    theme: { default: 'light' as 'light' | 'dark' },
  },
  // These belong to whoever is signed in.
  user: {},
} satisfies Entries;

// Tells their types to injectData() and inject(ContextStore).
declare module 'rx-context-store' {
  interface Register {
    entries: typeof storeEntries;
  }
}
`;

export const NEXT_STEP = `Save a first value in a component:

  import { injectData } from 'rx-context-store/angular';

  readonly theme = injectData('device', 'theme'); // read theme(), and call theme.set('dark')
`;

export const BY_HAND = `Nothing was changed. To set up rx-context-store by hand:

1. Create ${ENTRIES_MODULE}.ts beside the application's config:

${ENTRIES.replace(/^(?=.)/gm, '   ')}
2. Add this to the application's root providers:

   import { provideContextStore } from 'rx-context-store/angular';
   import { storeEntries } from './${ENTRIES_MODULE}';

   provideContextStore({ entries: storeEntries })

3. Add this to its build options, in angular.json or project.json:

   "allowedCommonJsDependencies": ["localforage"]

   If it has a budget for the initial bundle, allow ${STORE_SIZE_KB} kB for the store.
`;
