// Gives the pointer to the workspace's tool, and what the tool does not take to the camera.
import { addScaled, dot, scale, subtract } from '../../shared/core/vector';
import { attempt } from '../app/notices';
import { cancelGesture } from '../app/store';
import { workspace } from '../app/workspace';
import { projectionOf, shift, turn, zoom } from './camera';
import { sceneBounds } from './extent';
import { flying, wheelFactor } from './flying';
import { gridStep } from './grid';
import { moveCamera } from './motion';
import type { Drag, Pointer, Tool } from './tool';
import { holdCameras, panes, shownDrawables, vertical, type Pane, type PaneName } from './views';

/** Pixels that the pointer may stray during a click. */
const SLACK = 3;
const RADIANS_PER_PIXEL = 0.007;

let pressed: { name: PaneName; start: Pointer; drag: Drag; moved: boolean } | undefined;

/** Abandons the drag under way with its edits, and says whether there was one. */
export function cancelDrag(): boolean {
  if (!pressed) return false;
  const { drag } = pressed;
  pressed = undefined;
  cancelGesture();
  drag.cancel?.();
  return true;
}

/** `showMenu` answers a click of the right button, at a place in the window. */
export function listenToPointer(canvas: HTMLCanvasElement, showMenu: (x: number, y: number) => void): void {
  const tool = (): Tool | undefined => workspace.peek().tool?.();
  const locate = (event: MouseEvent): { pane: Pane; pointer: Pointer } => {
    const box = canvas.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    const pane = pressed
      ? paneNamed(pressed.name)
      : (panes.peek().findLast(({ area }) => x >= area.x && y >= area.y) ?? panes.peek()[0]);
    const view = projectionOf(pane.camera, pane.area, sceneBounds(shownDrawables.peek()));
    const keys = { shift: event.shiftKey, control: event.ctrlKey || event.metaKey, alt: event.altKey };
    const flat = pane.name !== 'free';
    return { pane, pointer: { x, y, ray: view.rayAt(x, y), view, flat, gridStep: gridStep(pane), ...keys } };
  };
  const on = <Type extends keyof HTMLElementEventMap>(
    type: Type,
    handle: (event: HTMLElementEventMap[Type]) => void,
  ): void => {
    canvas.addEventListener(type, (event) => flying.peek() || attempt(() => handle(event)), {
      passive: false,
    });
  };

  on('pointerdown', (event) => {
    if (pressed) return;
    canvas.setPointerCapture(event.pointerId);
    // A number that is still being typed takes effect before the tool acts.
    canvas.focus();
    holdCameras();
    const { pane, pointer } = locate(event);
    const left = event.button === 0;
    const pans = pointer.flat || pointer.shift || event.button === 1;
    const drag = (left && tool()?.press?.(pointer)) || {
      ...cameraDrag(pane.name, pointer, pans),
      end(last: Pointer, moved: boolean) {
        if (left && !moved) tool()?.click?.(last);
        if (event.button !== 2 || moved) return;
        tool()?.choose?.(last);
        showMenu(event.clientX, event.clientY);
      },
    };
    pressed = { name: pane.name, start: pointer, drag, moved: false };
  });
  on('pointermove', (event) => {
    const { pointer } = locate(event);
    if (!pressed) return tool()?.hover?.(pointer);
    pressed.moved ||= Math.hypot(pointer.x - pressed.start.x, pointer.y - pressed.start.y) > SLACK;
    if (pressed.moved) pressed.drag.move(pointer);
  });
  on('pointerup', (event) => {
    const { pointer } = locate(event);
    const ended = pressed;
    pressed = undefined;
    ended?.drag.end?.(pointer, ended.moved);
  });
  on('pointercancel', cancelDrag);
  on('pointerleave', () => tool()?.hover?.(undefined));
  on('dblclick', (event) => tool()?.doubleClick?.(locate(event).pointer));
  on('contextmenu', (event) => event.preventDefault());
  on('wheel', (event) => {
    event.preventDefault();
    const { pane, pointer } = locate(event);
    const { origin, direction } = pointer.ray;
    const { target, forward } = pointer.view;
    const under = addScaled(
      origin,
      direction,
      dot(subtract(target, origin), forward) / dot(direction, forward),
    );
    moveCamera(pane.name, zoom(pane.camera, under, wheelFactor(event)));
  });
}

function paneNamed(name: PaneName): Pane {
  return panes.peek().find((pane) => pane.name === name) ?? panes.peek()[0];
}

function cameraDrag(name: PaneName, start: Pointer, pans: boolean): Drag {
  let last = start;
  return {
    move(pointer) {
      const [dx, dy] = [pointer.x - last.x, pointer.y - last.y];
      const { camera } = paneNamed(name);
      const { right, up, pixelSize } = pointer.view;
      last = pointer;
      moveCamera(
        name,
        pans
          ? shift(camera, scale(addScaled(scale(up, dy), right, -dx), pixelSize(camera.target)))
          : turn(camera, camera.target, vertical.peek(), -RADIANS_PER_PIXEL * dx, -RADIANS_PER_PIXEL * dy),
      );
    },
  };
}
