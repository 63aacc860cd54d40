// The system's own dialogs. They are modal to the window, but not to the app: menus and the Dock still reach it.
import { dialog, type BrowserWindow } from 'electron';

type Showing<Name extends 'showOpenDialog' | 'showSaveDialog' | 'showMessageBox'> = (
  options: Parameters<(typeof dialog)[Name]>[0],
) => ReturnType<(typeof dialog)[Name]>;

export interface SystemDialogs {
  open: Showing<'showOpenDialog'>;
  save: Showing<'showSaveDialog'>;
  message: Showing<'showMessageBox'>;
  isShowing: () => boolean;
}

export function createDialogs(window: BrowserWindow, onClosed: () => void): SystemDialogs {
  let showing = 0;
  function counted<Answer>(answer: Promise<Answer>): Promise<Answer> {
    showing++;
    return answer.finally(() => {
      showing--;
      onClosed();
    });
  }
  return {
    open: (options) => counted(dialog.showOpenDialog(window, options)),
    save: (options) => counted(dialog.showSaveDialog(window, options)),
    message: (options) => counted(dialog.showMessageBox(window, options)),
    isShowing: () => showing > 0,
  };
}
