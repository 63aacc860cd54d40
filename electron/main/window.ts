import { BrowserWindow, nativeTheme, screen, type Rectangle } from 'electron';
import type { Memory } from './memory';

const USUAL_SIZE = { width: 1440, height: 900 };

/** A sandboxed window, where and as the last one was left. */
export function createWindow(preload: string, memory: Memory): BrowserWindow {
  const { bounds, maximized, theme } = memory.recall();
  nativeTheme.themeSource = theme;
  const { workArea } = screen.getPrimaryDisplay();
  const size = {
    width: Math.min(USUAL_SIZE.width, workArea.width),
    height: Math.min(USUAL_SIZE.height, workArea.height),
  };
  const window = new BrowserWindow({
    ...(bounds && isWithinReach(bounds) ? bounds : size),
    minWidth: 800,
    minHeight: 560,
    title: 'Knotwork',
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#24272d' : '#fbfbfc',
    webPreferences: {
      preload,
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (maximized) window.maximize();
  window.on('close', () =>
    memory.note({ bounds: window.getNormalBounds(), maximized: window.isMaximized() }),
  );
  return window;
}

/** Whether the middle of the title bar is on a screen that is still connected. */
function isWithinReach({ x, y, width }: Rectangle): boolean {
  const [gripX, gripY] = [x + width / 2, y + 16];
  return screen
    .getAllDisplays()
    .some(
      ({ workArea: area }) =>
        gripX >= area.x && gripX < area.x + area.width && gripY >= area.y && gripY < area.y + area.height,
    );
}
