import { Check } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Menu } from '../../../shared/jobs/host';
import { runCommand } from '../commands';
import { describeKeys } from '../shortcuts';

/** In CSS pixels, with its share of the separators. A menu that is too tall for the window gets two columns. */
const ROW_HEIGHT = 26;

/** An open menu. It takes the focus; the arrow keys, Home, End and an item's initial move that. */
export function MenuList({ menu: { title, items }, close }: { menu: Menu; close: () => void }): VNode {
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => list.current?.focus(), []);

  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const rows = [...(list.current?.querySelectorAll<HTMLElement>('.menu-item:enabled') ?? [])];
    const from = rows.indexOf(target as HTMLElement);
    const ahead = [...rows.slice(from + 1), ...rows.slice(0, from + 1)];
    if (key === 'Escape') close();
    else if (key === 'ArrowDown') ahead.at(0)?.focus();
    else if (key === 'ArrowUp') rows.at(Math.max(from, 0) - 1)?.focus();
    else if (key === 'Home' || key === 'End') rows.at(key === 'Home' ? 0 : -1)?.focus();
    else if (/^\S$/.test(key))
      ahead.find(({ textContent }) => textContent.toLowerCase().startsWith(key.toLowerCase()))?.focus();
    else return;
    event.preventDefault();
  };

  return (
    <div
      ref={list}
      class={items.length * ROW_HEIGHT > innerHeight - 60 ? 'menu long' : 'menu'}
      role="menu"
      aria-label={title}
      tabIndex={-1}
      onKeyDown={onKeyDown}
    >
      {[...new Set(items.map(({ group }) => group))].map((name) => (
        <div key={name} role="group">
          {items
            .filter(({ group }) => group === name)
            .map((item) => (
              <button
                type="button"
                class="menu-item"
                role={item.checked === undefined ? 'menuitem' : 'menuitemcheckbox'}
                aria-checked={item.checked}
                disabled={!item.enabled}
                onPointerMove={({ currentTarget }) => currentTarget.focus()}
                onClick={() => {
                  close();
                  runCommand(item.id);
                }}
              >
                <span class="mark">{item.checked && <Check size={14} aria-hidden />}</span>
                <span class="title">{item.title}</span>
                {item.keys && <kbd aria-hidden>{describeKeys(item.keys)}</kbd>}
              </button>
            ))}
        </div>
      ))}
    </div>
  );
}
