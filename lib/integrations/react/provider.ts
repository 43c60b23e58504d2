import { createContext, createElement, type ReactElement, type ReactNode, useContext } from 'react';
import type { AnyContextStore, IContextStore } from '../../index';

const StoreContext = /* @__PURE__ */ createContext<AnyContextStore | undefined>(undefined);

/** The props of {@link ContextStoreProvider}. */
export interface ContextStoreProviderProps {
  /** The app makes it, outside rendering, and destroys it. */
  store: AnyContextStore;
  children?: ReactNode;
}

/**
 * Gives a store to the hooks below it.
 *
 * @example
 * const store = ContextStore.create();
 * root.render(<ContextStoreProvider store={store}><App /></ContextStoreProvider>);
 */
export function ContextStoreProvider({ store, children }: ContextStoreProviderProps): ReactElement {
  return createElement(StoreContext.Provider, { value: store }, children);
}

/**
 * The nearest provider's store, typed through `Register`.
 *
 * @example
 * const store = useContextStore();
 * const signOut = () => store.eraseUser();
 */
export function useContextStore(): IContextStore {
  const store = useContext(StoreContext);
  if (!store) {
    throw new Error(
      'No store was found. Render <ContextStoreProvider store={store}> above this component.',
    );
  }
  return store;
}
