import { isDialogOpen } from '../ui/dialog';
import { flying } from '../viewport/flying';
import { steerView } from '../viewport/steering';
import { commands, isEnabled, runCommand } from './commands';
import { showContextMenuAtFocus } from './frame/ContextMenu';
import { isTyping, shortcutOf } from './shortcuts';
import { beginGesture, endGesture } from './store';

/** What a text field does with Control or Command held is its own business. */
const TEXT_SHORTCUTS = /^Mod\+(Shift\+)?([ACVXYZ]|Arrow|Backspace|Delete|Home|End)/;
/** What a focused button, list or slider needs for itself. */
const CONTROL_KEYS = /^(Enter|Space|(Shift\+)?Arrow|Home|End|Page)/;

/** Whether the pointer put the focus where it is. Enter is then meant for the view, not for the last button clicked. */
let pointed = false;

function onKey(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.isComposing || isDialogOpen()) return;
  const { target } = event;
  const shortcut = shortcutOf(event);
  if (isTyping(target)) {
    if (shortcut === 'Escape') (target as HTMLElement).blur();
    if (!/^(Mod\+|F1$)/.test(shortcut) || TEXT_SHORTCUTS.test(shortcut)) return;
  }
  const onControl = target instanceof Element && target.matches('button, input, select, a');
  const meantForView = shortcut === 'Enter' && pointed && onControl && !target.closest('[role^=menu]');
  // The buttons above the view have no use for the arrows, and keep the focus after a click.
  const idle = shortcut.includes('Arrow') && onControl && target.closest('.toolbar, .tabs');
  if (onControl && CONTROL_KEYS.test(shortcut) && !meantForView && !idle) return;

  // The workspace comes last in the table, and has the first claim.
  const claims = commands.peek().filter(({ keys }) => keys?.includes(shortcut));
  const command = claims.findLast(isEnabled);
  if ((!command && obeyUnclaimed(shortcut)) || claims.length > 0) event.preventDefault();
  if (!command || (event.repeat && !command.repeats)) return;
  // A number that is still being typed counts as entered.
  if (isTyping(target)) (target as HTMLElement).blur();
  runCommand(command);
}

/** The keys that stand for the mouse, and so are in no menu. Says whether these are such. */
function obeyUnclaimed(shortcut: string): boolean {
  if (flying.peek() || document.activeElement?.closest('[role=menu]')) return false;
  // The desktop app has the system's menu bar, with the system's keys.
  const firstMenu = document.querySelector<HTMLElement>('.menu-bar button');
  if (shortcut === 'F10' && firstMenu) firstMenu.click();
  else if (shortcut === 'Shift+F10' || shortcut === 'ContextMenu') showContextMenuAtFocus();
  // In a panel the arrows scroll.
  else
    return (
      !(shortcut.includes('Arrow') && document.activeElement?.closest('.panel, .results')) &&
      steerView(shortcut)
    );
  return true;
}

/**
 * On Windows and Linux, the release of a lone Alt gives the keyboard to the menu bar, unless the page has taken it.
 * Electron excepts only an Alt whose last keydown came before a press of the mouse, and a held key repeats.
 */
function keepAltFromMenuBar(): void {
  let withMouse = false;
  const note = ({ altKey, buttons }: MouseEvent): void => void (withMouse ||= altKey && buttons > 0);
  addEventListener('pointerdown', note, { capture: true });
  addEventListener('pointermove', note, { capture: true });
  addEventListener('keydown', ({ key, repeat }) => (withMouse &&= key !== 'Alt' || repeat));
  addEventListener('keyup', (event) => event.key === 'Alt' && withMouse && event.preventDefault());
}

/** Runs commands by their keys, and makes each press of a key or button, until its release, one gesture. */
export function listenToKeyboard(): void {
  addEventListener('keydown', onKey);
  keepAltFromMenuBar();
  addEventListener('pointerdown', () => (pointed = true), { capture: true });
  addEventListener('keydown', ({ key }) => (pointed &&= !/^(Tab|Arrow)/.test(key)), { capture: true });

  let pressed = false;
  const press = (): void => {
    pressed = true;
    beginGesture();
  };
  const release = (): void => {
    pressed = false;
    endGesture();
  };
  addEventListener('pointerdown', press, { capture: true });
  addEventListener('pointerup', release);
  addEventListener('pointercancel', release);
  addEventListener('blur', release);
  addEventListener('keydown', ({ repeat }) => pressed || repeat || beginGesture(), { capture: true });
  // The release of a press that opened a list of options never reaches the page.
  addEventListener('change', ({ target }) => target instanceof HTMLSelectElement && release());
  addEventListener('keyup', () => pressed || endGesture());
}
