import { FormArray, FormControl, FormGroup } from '@angular/forms';
import { form } from '@angular/forms/signals';
import { injectDraft, persistForm } from 'rx-context-store/angular';

export const empty = { title: '', body: '', address: { city: '', zip: '' }, lines: [] };

const text = () => new FormControl('', { nonNullable: true });
const newLine = () => new FormGroup({ id: text(), text: text() });

/** The same form of each kind, behind the same calls. Each needs an injection context. */
export const FORMS = {
  injectDraft(key, options = {}, boundary: any = 'user') {
    const draft = injectDraft<any>(boundary, key, empty, options);
    const root: any = draft.connect(form(draft));
    const at = (path) => path.split('.').reduce((field, name) => field[name], root)();
    return {
      draft,
      value: () => JSON.parse(JSON.stringify(draft())),
      type: (path, value) => at(path).controlValue.set(value),
      addLine: (line) => at('lines').value.update((lines) => [...lines, line]),
      removeLine: (index) => at('lines').value.update((lines) => lines.toSpliced(index, 1)),
      touch: (path) => at(path).markAsTouched(),
      isDirty: (path) => at(path).dirty(),
      isTouched: () => root().touched(),
    };
  },
  persistForm(key, options = {}, boundary: any = 'user') {
    const lines = new FormArray<any>([]);
    const address = new FormGroup({ city: text(), zip: text() });
    const group = new FormGroup({ title: text(), body: text(), address, lines });
    return {
      draft: persistForm(group, boundary, key, { rows: { lines: newLine }, ...options }),
      value: (): any => group.getRawValue(),
      type(path, value) {
        group.get(path).markAsDirty();
        group.get(path).setValue(value);
      },
      addLine(line) {
        const row = newLine();
        row.patchValue(line);
        lines.push(row);
      },
      removeLine: (index) => lines.removeAt(index),
      touch: (path) => group.get(path).markAsTouched(),
      isDirty: (path) => group.get(path).dirty,
      isTouched: () => group.touched,
    };
  },
};
