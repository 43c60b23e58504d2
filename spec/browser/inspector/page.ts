import { ContextStore } from 'rx-context-store';
import { mountInspector } from 'rx-context-store/inspector';

const violations: string[] = [];
addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective));

const store = ContextStore.create();
store.activeUser = 'u-17';
store.setEncryptionKey('a key');
mountInspector(store);

const root = document.querySelector('rx-context-store-inspector').shadowRoot;
Object.assign(window, { store, root, violations });
