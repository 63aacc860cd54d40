// The menu of the right button, in the viewports and the object list.
import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { clamp } from '../../../shared/core/vector';
import { contextMenu } from '../commands';
import { MenuList } from './MenuList';

/** In CSS pixels of the window, with what had the focus before. */
const opened = signal<{ x: number; y: number; from: Element | null } | undefined>(undefined);

export function showContextMenu(x: number, y: number): void {
  opened.value = { x, y, from: document.activeElement };
}

/** For the keyboard: at the object in the list that has the focus, or else in the middle of the view. */
export function showContextMenuAtFocus(): void {
  const anchor = document.activeElement?.closest('.objects li') ?? document.querySelector('.stage');
  const { x = 0, y = 0, width = 0, height = 0 } = anchor?.getBoundingClientRect() ?? {};
  showContextMenu(x + width / 2, y + height / 2);
}

const MARGIN = 4;

export function ContextMenu(): VNode | null {
  const box = useRef<HTMLDivElement>(null);
  const place = opened.value;
  useLayoutEffect(() => {
    if (!place || !box.current) return;
    const { style, offsetWidth, offsetHeight } = box.current;
    style.left = `${clamp(place.x, MARGIN, innerWidth - offsetWidth - MARGIN)}px`;
    style.top = `${clamp(place.y, MARGIN, innerHeight - offsetHeight - MARGIN)}px`;
  });
  if (!place) return null;
  const close = (): void => {
    opened.value = undefined;
    if (place.from instanceof HTMLElement) place.from.focus();
  };
  // The backdrop takes the press that dismisses the menu, which would otherwise draw a point or paint.
  // Windows asks for its own menu on the release of the button, by when ours is under the pointer.
  return (
    <div
      class="menu-backdrop"
      onPointerDown={({ target, currentTarget }) => target === currentTarget && close()}
      onContextMenu={(event) => event.preventDefault()}
      onFocusOut={({ relatedTarget }) => box.current?.contains(relatedTarget as Node) || close()}
    >
      <div ref={box} class="context-menu">
        <MenuList menu={contextMenu.value} close={close} />
      </div>
    </div>
  );
}
