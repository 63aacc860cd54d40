import { Box, Eye, EyeOff } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { parseHex, toHex } from '../../../shared/core/color-maps';
import { UNITS } from '../../../shared/core/units';
import type { DocumentObject, ObjectId } from '../../../shared/document/document';
import { renameObject, updateObject } from '../../../shared/document/edit';
import { IconButton } from '../../ui/buttons';
import { ColorInput, Field, Segmented, Select } from '../../ui/fields';
import { Placeholder, Section } from '../../ui/panels';
import { themeColor } from '../../viewport/palette';
import { upAxis } from '../../viewport/views';
import { renaming, setVisible } from '../objects';
import { darkTheme } from '../preferences';
import { doc, edit, select, selectedObjects, selection, toggleSelected } from '../store';
import { workspaces } from '../workspace';
import { CommandButton } from './CommandButton';
import { showContextMenu } from './ContextMenu';

export function ObjectList(): VNode {
  const { objects } = doc.value;
  const selected = new Set(selection.value);
  const tabStop = selection.value.at(-1) ?? objects.at(0)?.id;
  return (
    <>
      <div class="panel-head">
        <h2>Objects</h2>
        <CommandButton command="file.import" />
        <CommandButton command="edit.duplicate" />
        <CommandButton command="edit.delete" />
      </div>
      <div class="objects" onClick={({ target, currentTarget }) => target === currentTarget && select([])}>
        {objects.length === 0 && <Placeholder>What you open or draw is listed here.</Placeholder>}
        <ul aria-label="Objects" onKeyDown={stepThrough}>
          {objects.map((object) => (
            <Row
              key={object.id}
              object={object}
              selected={selected.has(object.id)}
              tabStop={object.id === tabStop}
            />
          ))}
        </ul>
      </div>
      <DocumentSettings />
    </>
  );
}

function stepThrough(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
  const names = [...event.currentTarget.querySelectorAll<HTMLElement>('button.name')];
  const from = names.indexOf(event.target as HTMLElement);
  const to = from + ({ ArrowDown: 1, ArrowUp: -1 }[event.key] ?? NaN);
  if (from < 0 || !names[to]) return;
  event.preventDefault();
  names[to].focus();
  pick(doc.peek().objects[to].id, event);
}

/** As in a file manager: Control or Command adds one, and Shift a run. */
function pick(id: ObjectId, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent): void {
  if (ctrlKey || metaKey) return toggleSelected(id);
  const ids = doc.peek().objects.map((object) => object.id);
  const [from, to] = [ids.indexOf(shiftKey ? (selection.peek()[0] ?? id) : id), ids.indexOf(id)];
  select(from <= to ? ids.slice(from, to + 1) : ids.slice(to, from + 1).reverse());
}

function Row({
  object,
  selected,
  tabStop,
}: {
  object: DocumentObject;
  selected: boolean;
  tabStop: boolean;
}): VNode {
  const { id, name, visible, color } = object;
  const Icon = workspaces.value.flatMap(({ iconOf }) => iconOf?.(object) ?? []).at(0) ?? Box;
  const row = useRef<HTMLLIElement>(null);
  // What has just been made is selected, and lies at the end of a list that may be long.
  useLayoutEffect(() => {
    if (selected && tabStop) row.current?.scrollIntoView({ block: 'nearest' });
  }, [selected, tabStop]);
  return (
    <li
      ref={row}
      class={`${selected ? 'selected' : ''} ${visible ? '' : 'hidden'}`}
      onContextMenu={(event) => {
        if (renaming.peek() === id) return;
        event.preventDefault();
        if (!selected) select([id]);
        showContextMenu(event.clientX, event.clientY);
      }}
    >
      <Icon size={15} color={color && toHex(color)} aria-hidden />
      {renaming.value === id ? (
        <NameInput object={object} />
      ) : (
        <button
          type="button"
          class="name"
          title={name}
          aria-pressed={selected}
          tabIndex={tabStop ? 0 : -1}
          onClick={(event) => pick(id, event)}
          onDblClick={() => (renaming.value = id)}
        >
          <Abridged name={name} />
        </button>
      )}
      <IconButton
        icon={visible ? Eye : EyeOff}
        label={`${visible ? 'Hide' : 'Show'} ${name}`}
        onClick={() => setVisible([object], !visible)}
      />
    </li>
  );
}

/** A name that is too long gives way before its last word, which tells a scan from its fit and one section from the next. */
function Abridged({ name }: { name: string }): VNode {
  const cut = / \S{1,8}$/.exec(name)?.index ?? name.length;
  return (
    <>
      <span>{name.slice(0, cut)}</span>
      {name.slice(cut)}
    </>
  );
}

function NameInput({ object: { id, name } }: { object: DocumentObject }): VNode {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    input.current?.focus();
    input.current?.select();
  }, []);
  return (
    <input
      ref={input}
      aria-label="Name"
      defaultValue={name}
      onKeyDown={(event) => {
        if (event.isComposing || (event.key !== 'Escape' && event.key !== 'Enter')) return;
        if (event.key === 'Escape') event.currentTarget.value = name;
        event.preventDefault();
        event.currentTarget.blur();
      }}
      onBlur={({ currentTarget: { value } }) => {
        renaming.value = undefined;
        edit('Rename', (document) => renameObject(document, id, value));
      }}
    />
  );
}

function DocumentSettings(): VNode {
  const { units } = doc.value;
  const colored = selectedObjects.value;
  const paint = (color: DocumentObject['color']): void =>
    edit('Change colour', (document) =>
      colored.reduce((changed, { id }) => updateObject(changed, id, { color }), document),
    );
  const color = colored.find((object) => object.color)?.color;
  return (
    <>
      {colored.length > 0 && (
        <div class="section section-body selection-colour">
          <Field label="Colour" onReset={color !== undefined && (() => paint(undefined))}>
            <ColorInput
              value={color ? toHex(color) : themeColor('surface', darkTheme.value)}
              onChange={(hex) => paint(parseHex(hex))}
            />
          </Field>
        </div>
      )}
      <Section title="Document">
        <Field label="Units" hint="A label: nothing is scaled.">
          <Select
            value={units}
            options={UNITS.map((value) => ({ value, label: value }))}
            onChange={(value) => edit('Change units', (document) => ({ ...document, units: value }))}
          />
        </Field>
        <CommandButton command="scan.units" label="Convert units…" look="outlined" />
        <Field label="Up axis" hint="Turns only the view.">
          <Segmented
            value={upAxis.value}
            options={
              [
                { value: 'y', label: 'Y' },
                { value: 'z', label: 'Z' },
              ] as const
            }
            onChange={(up) =>
              edit('Change up axis', (document) => ({ ...document, view: { ...document.view, up } }))
            }
          />
        </Field>
      </Section>
    </>
  );
}
