// The search: the commands of every workspace, and whatever has a name in the side panels.
import { Check } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Dialog, showDialog } from '../../ui/dialog';
import { Placeholder, searchingPanels } from '../../ui/panels';
import { describeKeys } from '../shortcuts';
import { workspace, workspaces, type Command } from '../workspace';

interface Entry {
  title: string;
  /** Where it is at home: a menu, a workspace or a panel. */
  place: string;
  /** Further words that find it, such as a setting's choices and explanation. */
  about?: string;
  keys?: string;
  enabled: boolean;
  checked?: boolean;
  run: () => void;
}

interface Table {
  /** Those of the present workspace. */
  commands: Command[];
  isEnabled: (command: Command) => boolean;
  runCommand: (command: Command | string) => void;
}

export async function showPalette(table: Table): Promise<void> {
  searchingPanels.value = true;
  const entry = await showDialog<Entry>((close) => <Palette table={table} close={close} />);
  entry?.run();
  searchingPanels.value = false;
}

const commandsHere = ({ commands, isEnabled, runCommand }: Table): Entry[] =>
  commands.map((command) => ({
    title: command.title,
    place: command.menu ?? workspace.peek().title,
    keys: command.keys?.[0],
    enabled: isEnabled(command),
    checked: command.checked?.(),
    run: () => runCommand(command),
  }));

/** Choosing one goes to its workspace first. */
function commandsElsewhere({ commands, isEnabled, runCommand }: Table): Entry[] {
  const seen = new Set(commands.map(({ id }) => id));
  return workspaces.peek().flatMap((home) =>
    home.commands
      .filter(({ id }) => !seen.has(id) && seen.add(id))
      .map((command) => ({
        title: command.title,
        place: `${home.title} workspace`,
        enabled: isEnabled(command),
        run() {
          runCommand(`view.${home.id}`);
          runCommand(command);
        },
      })),
  );
}

/** Read off the page, so that a field, a figure or a section is found without being listed anywhere. */
function namedInPanels(): Entry[] {
  const names = document.querySelectorAll('.panel :is(.section > h2, .field-label, .readout dt)');
  return [...names].map(({ textContent, parentElement, tagName }) => {
    const row = parentElement ?? document.body;
    const section = tagName === 'H2' ? undefined : row.closest('.section')?.querySelector('h2');
    const choices = [...row.querySelectorAll('option, .segmented label, .hint')];
    return {
      title: textContent,
      place: section?.textContent ?? 'Panel',
      about: tagName === 'H2' ? '' : choices.map((choice) => choice.textContent).join(' '),
      enabled: true,
      run: () => reveal(row),
    };
  });
}

function reveal(row: HTMLElement): void {
  for (let section = row.closest('.section'); section; section = section.parentElement!.closest('.section'))
    section.querySelector<HTMLElement>(':scope > h2 [aria-expanded=false]')?.click();
  // By then the section has unfolded, and the dialog has given the focus back.
  requestAnimationFrame(() => {
    const control = (selector: string): HTMLElement | null =>
      row.querySelector(`.field-control ${selector}:enabled`);
    row.scrollIntoView({ block: 'nearest' });
    (control('input:checked') ?? control(':is(input, select)') ?? control('button'))?.focus();
    row.animate({ backgroundColor: ['var(--accent-soft)', 'transparent'] }, 1500);
  });
}

/** Those that have every typed word. What can be done now comes first, and then the closest titles. */
function search(entries: Entry[], typed: string): Entry[] {
  const text = typed.trim().toLowerCase();
  const hasWords = (words: string): boolean =>
    text.split(/\s+/).every((word) => words.toLowerCase().includes(word));
  const rank = ({ title, enabled }: Entry): number =>
    4 * Number(hasWords(title)) + 2 * Number(enabled) + Number(title.toLowerCase().startsWith(text));
  return entries
    .filter(({ title, place, about = '' }) => hasWords(`${title} ${place} ${about}`))
    .sort((a, b) => rank(b) - rank(a));
}

function Palette({ table, close }: { table: Table; close: (entry?: Entry) => void }): VNode {
  const [typed, setTyped] = useState('');
  const [active, setActive] = useState(0);
  const [named, setNamed] = useState<Entry[]>([]);
  // After the folded sections have been rendered.
  useEffect(() => setNamed(namedInPanels()), [typed]);
  const matches = (text: string): Entry[] =>
    search([...commandsHere(table), ...(text.trim() ? [...named, ...commandsElsewhere(table)] : [])], text);
  const choose = (entry?: Entry): void => {
    if (entry?.enabled) close(entry);
  };
  const found = matches(typed);
  const onKeyDown = (event: KeyboardEvent & { currentTarget: HTMLInputElement }): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) setActive((active + step + found.length) % (found.length || 1));
    else if (event.key === 'Enter') choose(matches(event.currentTarget.value)[active]);
    else return;
    event.preventDefault();
  };
  return (
    <Dialog title="Find a command" class="palette" onClose={close}>
      <input
        autofocus
        role="combobox"
        aria-label="Command"
        aria-expanded
        aria-controls="palette-list"
        aria-activedescendant={found.length > 0 ? `palette-${active}` : undefined}
        placeholder="Type a command or a setting"
        autocomplete="off"
        onKeyDown={onKeyDown}
        onInput={(event) => {
          setTyped(event.currentTarget.value);
          setActive(0);
        }}
      />
      <div id="palette-list" role="listbox" aria-label="Commands">
        {found.map((entry, i) => (
          <div
            id={`palette-${i}`}
            class="menu-item"
            role="option"
            aria-selected={i === active}
            aria-disabled={!entry.enabled}
            ref={(row) => void (i === active && row?.scrollIntoView({ block: 'nearest' }))}
            onPointerMove={() => setActive(i)}
            onClick={() => choose(entry)}
          >
            <span class="mark">{entry.checked && <Check size={14} aria-hidden />}</span>
            <span class="title">
              {entry.title} <small>{entry.place}</small>
            </span>
            {entry.keys && <kbd>{describeKeys(entry.keys)}</kbd>}
          </div>
        ))}
      </div>
      {found.length === 0 && (
        <Placeholder>Nothing matches. An object’s settings are found while it is selected.</Placeholder>
      )}
    </Dialog>
  );
}
