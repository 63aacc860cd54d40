// The menus of a browser tab, which has none of the system's. The keys follow the ARIA menu bar pattern.
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { menus } from '../commands';
import { MenuList } from './MenuList';

export function MenuBar(): VNode {
  const bar = useRef<HTMLDivElement>(null);
  const [open, setOpen] = useState<number>();
  const titles = (): HTMLElement[] => [
    ...(bar.current?.querySelectorAll<HTMLElement>('[aria-haspopup]') ?? []),
  ];
  const close = (): void => {
    if (open !== undefined) titles()[open].focus();
    setOpen(undefined);
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.defaultPrevented) return;
    const current = open ?? titles().indexOf(event.target as HTMLElement);
    const across = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (across) {
      const next = (current + across + titles().length) % titles().length;
      titles()[next].focus();
      if (open !== undefined) setOpen(next);
    } else if (event.key === 'ArrowDown' || event.key === 'ArrowUp') setOpen(current);
    else if (event.key === 'Escape' && open !== undefined) close();
    else return;
    event.preventDefault();
  };

  return (
    <div
      ref={bar}
      class="menu-bar"
      role="menubar"
      aria-label="Menus"
      onKeyDown={onKeyDown}
      onFocusOut={({ relatedTarget }) => bar.current?.contains(relatedTarget as Node) || setOpen(undefined)}
    >
      {menus.value.map((menu, i) => (
        <div key={menu.title} role="none">
          <button
            type="button"
            role="menuitem"
            aria-haspopup="menu"
            aria-expanded={open === i}
            tabIndex={i === 0 ? 0 : -1}
            onClick={() => setOpen(open === i ? undefined : i)}
            onPointerEnter={({ currentTarget }) => {
              if (open === undefined || open === i) return;
              currentTarget.focus();
              setOpen(i);
            }}
          >
            {menu.title}
          </button>
          {open === i && <MenuList menu={menu} close={close} />}
        </div>
      ))}
    </div>
  );
}
