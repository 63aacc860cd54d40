// The edits that suit every kind of object.
import { listFirst } from '../../shared/core/words';
import type { DocumentObject } from '../../shared/document/document';
import { duplicateObjects, updateObject, withDependants } from '../../shared/document/edit';
import { removeAndUncover } from '../../shared/document/solid';
import { signal } from '@preact/signals';
import { notify } from './notices';
import { doc, edit, select, selection } from './store';

/** The object whose name is being typed in the list. */
export const renaming = signal<DocumentObject['id'] | undefined>(undefined);

export function setVisible(objects: readonly DocumentObject[], visible: boolean): void {
  edit(visible ? 'Show' : 'Hide', (document) =>
    objects
      .filter((object) => object.visible !== visible)
      .reduce((changed, { id }) => updateObject(changed, id, { visible }), document),
  );
}

export function duplicateSelection(): void {
  const { document, ids } = duplicateObjects(doc.peek(), selection.peek());
  edit('Duplicate', () => document);
  select(ids);
}

export function deleteSelection(): void {
  const ids = selection.peek();
  const going = withDependants(doc.peek(), ids);
  const others = doc
    .peek()
    .objects.filter(({ id }) => going.has(id) && !ids.includes(id))
    .map(({ name }) => `“${name}”`);
  edit('Delete', (document) => removeAndUncover(document, ids));
  select([]);
  if (others.length > 0)
    notify('info', `Also deleted what was built from it: ${listFirst(others.slice(0, 3), others.length)}.`);
}
