// The page with large scans, in the browser host. Buffers are uploaded, but the draw calls do nothing:
// with no GPU they would take seconds, and say nothing about ours.
import assert from 'node:assert/strict';
import { formatCount } from '../../../shared/core/words';
import { startBrowser } from '../../support/driver';
import { bracketScan, millionBone, millionCloud, millionFranke } from '../inputs';
import type { Row } from '../row';

/** Runs in the page, and notes the times of events in `times`. */
const WATCH = `
  WebGL2RenderingContext.prototype.drawElements = WebGL2RenderingContext.prototype.drawArrays = () => {};
  window.times = {};
  window.stalls = [];
  new PerformanceObserver((list) => stalls.push(...list.getEntries().map(({ duration }) => duration))).observe({ type: 'longtask' });
  setInterval(() => {
    for (const { layer } of window.knotwork?.painted()?.panes[0].primitives ?? []) times[layer] ??= performance.now();
  }, 5);
  addEventListener('click', ({ timeStamp }) => (times.click = timeStamp), true);
  const { terminate } = Worker.prototype;
  Worker.prototype.terminate = function () {
    terminate.call(this);
    if (times.click) times.stopped ??= performance.now();
  };`;

const inWindow = (measure) => async () => {
  const browser = await startBrowser();
  try {
    const app = await browser.open({ prepare: WATCH });
    const milliseconds = await measure(app, app.page);
    const found = await app.read((k) => {
      const [{ mesh }, { result }] = k.document().objects;
      return { size: mesh.triangles.length / 3 || mesh.positions.length / 3, shape: result?.faces[0].shape };
    });
    return { seconds: milliseconds / 1000, answer: { ...found, problems: app.problems } };
  } finally {
    await browser.close();
  }
};

async function untilFirstSurface(page) {
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    page.keyboard.press('ControlOrMeta+O'),
  ]);
  await chooser.setFiles(millionFranke());
  await page.waitForFunction(() => times.geometry, undefined, { polling: 50 });
}

const row = (id, work, seconds, measure): Row => ({
  id: `window-${id}`,
  work: `In the window, a million triangles: ${work}`,
  ours: inWindow(measure),
  check({ size, problems }) {
    assert.deepEqual([size, problems], [2 * 707 ** 2, []]);
    return 'all triangles there, console clean';
  },
  target: { seconds },
});

const stall = (id, what, scan, expected): Row => ({
  id: `window-stall-${id}`,
  work: `In the window, ${what}: longest stall while opening, fitting, editing and orbiting (at least 0.05 s)`,
  ours: inWindow(async (app, page) => {
    const path = scan();
    await page.evaluate('stalls.length = 0');
    await (path.endsWith('.xyz') ? app.openPoints(path) : app.open(path));
    await app.press('X', 'C');
    await page.getByRole('combobox', { name: 'Units' }).selectOption('cm');
    await app.drag(
      [
        { x: 500, y: 300 },
        { x: 600, y: 350 },
      ],
      'right',
    );
    // The edit is now kept aside for recovery.
    await page.waitForTimeout(1500);
    await app.settle();
    return page.evaluate('Math.max(50, ...stalls)');
  }),
  check({ size, shape, problems }) {
    assert.deepEqual([shape, problems], [expected, []]);
    return `${formatCount(size)} triangles or points fitted, console clean`;
  },
  target: { seconds: 0.1 },
});

export const rows = [
  row('surface', 'from the scan to a first surface', 1, async (_app, page) => {
    await untilFirstSurface(page);
    return page.evaluate('times.geometry - times.data');
  }),
  row('cancel', 'from Cancel to the end of the worker', 0.2, async (_app, page) => {
    await untilFirstSurface(page);
    await page.getByRole('button', { name: 'Cancel' }).click();
    await page.waitForFunction(() => times.stopped);
    return page.evaluate('times.stopped - times.click');
  }),
  stall('surface', 'a million triangles', millionFranke, 'patch'),
  stall('network', 'a finely scanned bone', millionBone, 'network'),
  stall('machined', 'a scan of a part', bracketScan, 'machined'),
  stall('cloud', 'a cloud of the bone', millionCloud, 'network'),
];
