// Draws when, and only when, something that the picture depends on has changed.
import { computed, effect, signal } from '@preact/signals';
import { KnotworkError } from '../../shared/core/errors';
import { withKernels } from '../../shared/core/kernels';
import { notify } from '../app/notices';
import { moving } from './motion';
import { createPainter, type Painter, type Picture } from './painter';
import { composePicture } from './picture';
import { samplePrimitives } from './primitive';
import { cameraAt, keepFramed, panes, scene, size, type Viewpoint } from './views';

/** Why nothing can be drawn, if so. */
export const displayFault = signal<string | undefined>(undefined);

const density = signal(devicePixelRatio);

const picture = computed(() =>
  composePicture({
    ...size.value,
    density: density.value,
    panes: panes.value,
    quick: moving.value,
  }),
);

let display: { canvas: HTMLCanvasElement; painter: Painter } | undefined;
let painted: Picture | undefined;
let requested = false;

/** What is on screen, or undefined while that is behind the state. */
export function paintedPicture(): Picture | undefined {
  return requested ? undefined : painted;
}

function measure(canvas: HTMLCanvasElement): void {
  const { width, height } = canvas.getBoundingClientRect();
  const changed = width !== size.peek().width || height !== size.peek().height;
  if (changed && width >= 1 && height >= 1) size.value = { width, height };
}

function requestPaint(): void {
  if (requested) return;
  requested = true;
  requestAnimationFrame(() => {
    // A strip that has just come or gone changes the size, of which the observer hears only after this frame.
    if (display) measure(display.canvas);
    keepFramed();
    requested = false;
    if (!display || displayFault.peek()) return;
    painted = picture.peek();
    if (!display.painter.paint(painted)) requestPaint();
  });
}

export function startDisplay(canvas: HTMLCanvasElement): void {
  new ResizeObserver(() => measure(canvas)).observe(canvas);
  // The window may be moved to a screen of another density.
  effect(() => {
    const query = matchMedia(`(resolution: ${density.value}dppx)`);
    query.addEventListener('change', () => (density.value = devicePixelRatio), { once: true });
  });
  try {
    const painter = createPainter(canvas, (present) => {
      displayFault.value = present
        ? undefined
        : 'The graphics driver was reset. Your work is safe; if the view does not come back, save and restart.';
      if (present) notify('info', 'The graphics driver was reset, and the view is back.');
      requestPaint();
    });
    display = { canvas, painter };
  } catch {
    displayFault.value =
      'The 3D view needs WebGL 2, which is missing or turned off here. You can still open, fit, save and export.';
  }
  picture.subscribe(requestPaint);
  void rehearse();
}

/**
 * Compiles the shaders of a scan and its fit while the user looks for a file. A driver that cannot compile in the
 * background holds the page until it has also done all that it was sent before, which is long with a scan on its way.
 */
async function rehearse(): Promise<void> {
  // So too the kernels: their memory sets off a collection, which would come on top of all else when a scan arrives.
  setTimeout(() => withKernels(() => {}));
  for (const primitive of samplePrimitives()) {
    await new Promise((resolve) => setTimeout(resolve, 30));
    if (!displayFault.peek()) display?.painter.rehearse(primitive, picture.peek());
  }
  // The first text is slow too. It is painted over before it can be seen.
  const now = picture.peek();
  if (displayFault.peek() || scene.peek().drawables.length > 0) return;
  const legend = { title: 'Deviation', map: 'diverging', range: [-1, 1], area: now.panes[0].area } as const;
  for (const each of [{ ...now, annotations: { legend, labels: [] } }, now]) display?.painter.paint(each);
}

/** A PNG of the viewports with their legend; or, given a viewpoint and a size, of the scene from there. */
export async function snapshot(from?: {
  camera: Viewpoint;
  width: number;
  height: number;
}): Promise<Uint8Array> {
  if (!display || displayFault.peek())
    throw new KnotworkError('limit', 'There is no picture without WebGL 2.');
  const { canvas, painter } = display;
  const area = { x: 0, y: 0, width: from?.width ?? 0, height: from?.height ?? 0 };
  const still = composePicture(
    from
      ? { ...area, density: 1, panes: [{ name: 'free', area, camera: cameraAt(from.camera) }] }
      : { ...size.peek(), density: density.peek(), panes: panes.peek() },
  );
  while (!painter.paint(still)) await new Promise(requestAnimationFrame);
  const gl = canvas.getContext('webgl2');
  const whole = gl?.drawingBufferWidth === canvas.width && gl.drawingBufferHeight === canvas.height;
  // The canvas is copied at this call, so the view can be put back at once.
  const encoded = new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  requestPaint();
  const blob = await encoded;
  if (!blob || !whole) throw new KnotworkError('limit', 'The picture is too large for this graphics driver.');
  return new Uint8Array(await blob.arrayBuffer());
}
