// Moving the free viewport's camera from the keyboard.
import { addScaled, scale, type Pair } from '../../shared/core/vector';
import { projectionOf, shift, turn, zoom } from './camera';
import { moveCamera } from './motion';
import { freePane, vertical } from './views';

/** To the right and downward. The model goes as it would if it were dragged that way. */
const ARROWS: Record<string, Pair | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const ZOOMS: Record<string, number | undefined> = { '+': 0.8, '=': 0.8, '-': 1.25 };

/** Six presses make a quarter turn. */
const TURN = Math.PI / 12;
const PAN_PIXELS = 40;

/** Orbits, pans or zooms by one step, and says whether these are keys for that. */
export function steerView(shortcut: string): boolean {
  const { camera, area } = freePane.peek();
  const [factor, arrow] = [ZOOMS[shortcut], ARROWS[shortcut.replace('Shift+', '')]];
  if (factor) moveCamera('free', zoom(camera, camera.target, factor));
  if (!arrow) return factor !== undefined;
  const [dx, dy] = arrow;
  const { right, up, pixelSize } = projectionOf(camera, area);
  moveCamera(
    'free',
    shortcut.startsWith('Shift+')
      ? shift(camera, scale(addScaled(scale(up, dy), right, -dx), PAN_PIXELS * pixelSize(camera.target)))
      : turn(camera, camera.target, vertical.peek(), -TURN * dx, -TURN * dy),
  );
  return true;
}
