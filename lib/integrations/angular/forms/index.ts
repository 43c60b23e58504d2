export type { DraftOptions } from './draft';
export { type DraftSignal, injectDraft } from './inject-draft';
export { type FormDraft, persistForm, type PersistFormOptions } from './persist-form';
