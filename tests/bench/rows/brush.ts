// A stroke of the brush on a fitted limb. As in the other rows of the window, the draw calls do nothing.
import assert from 'node:assert/strict';
import { startBrowser } from '../../support/driver';
import { limbScan } from '../../support/shapes';
import { stlFile } from '../../support/uploads';
import type { Row } from '../row';

/** Runs in the page. It notes the time from each move of the pointer to the end of the frame that draws it. */
const WATCH = `
  WebGL2RenderingContext.prototype.drawElements = WebGL2RenderingContext.prototype.drawArrays = () => {};
  window.redraws = [];
  const surface = () => knotwork.shown().find(({ id }) => id === 'surface 2').mesh;
  addEventListener('pointermove', ({ buttons }) => {
    if (!buttons) return;
    const [start, before] = [performance.now(), surface()];
    const wait = () => requestAnimationFrame(() => setTimeout(() => {
      if (!knotwork.painted()) return wait();
      if (surface() !== before) redraws.push(performance.now() - start);
    }));
    wait();
  }, true);`;

async function stroke() {
  const browser = await startBrowser();
  try {
    const app = await browser.open({ prepare: WATCH });
    await app.open(stlFile('limb.stl', limbScan(192, 176)));
    await app.press('1', 'U');
    await app.type('Amount', 3);
    const stops = await Promise.all(Array.from({ length: 25 }, (_, k) => app.locate([0, -45, 60 + 6 * k])));
    await app.page.mouse.move(stops[0].x, stops[0].y);
    await app.page.mouse.down();
    for (const { x, y } of stops.slice(1)) {
      await app.page.mouse.move(x, y);
      await app.settle();
    }
    await app.page.mouse.up();
    await app.settle();
    const redraws: number[] = await app.page.evaluate('redraws');
    const moved = await app.read((k) => k.document().objects[1].result.deviation.summary.max);
    const slowest = redraws.toSorted((a, b) => a - b)[Math.floor(0.9 * redraws.length)];
    return { seconds: slowest / 1000, answer: { count: redraws.length, moved, problems: app.problems } };
  } finally {
    await browser.close();
  }
}

export const rows: Row[] = [
  {
    id: 'window-brush',
    work: 'In the window, a stroke of 3 mm along a limb: from a move of the pointer to its frame (90th percentile)',
    ours: stroke,
    check({ count, moved, problems }) {
      assert(count >= 20 && Math.abs(moved - 3) < 0.3 && problems.length === 0);
      return `${count} redraws, and a relief of ${moved.toFixed(2)}`;
    },
    target: { seconds: 0.05 },
  },
];
