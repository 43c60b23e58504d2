export type { DraftStatus } from '../../../add-ons/persist/types';
export type { DraftOptions, FormDraft } from './draft';
export { injectDraft, type DraftSignal } from './inject-draft';
export { persistForm, type PersistFormOptions } from './persist-form';
