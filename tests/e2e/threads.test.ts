import { expect, onTestFinished, test } from 'vitest';
import { serveOnLoopback } from '../../electron/site/loopback';
import { respond } from '../../electron/site/site';
import { useBrowser } from '../support/browser';
import { SITE } from '../support/driver';
import { dune } from '../support/scans';
import { stlFile } from '../support/uploads';

const open = useBrowser();

test('an isolated page fits on several threads, and any other gives the same fit on one', async () => {
  const fitOn = async (isolated) => {
    const asked = [];
    const { server, address } = await serveOnLoopback(async (path) => {
      asked.push(path);
      const response = await respond(SITE, path);
      if (!isolated) response.headers.delete('Cross-Origin-Opener-Policy');
      return response;
    });
    onTestFinished(() => void server.close());
    const app = await open({ url: address, width: 900, height: 560 });
    await app.open(stlFile('dune.stl', dune(100)));
    const fit = await app.read((k) => {
      const { faces, deviation } = k.document().objects[1].result;
      return { points: [...faces[0].surface.points], ...deviation.summary };
    });
    const cores = await app.page.evaluate(() => navigator.hardwareConcurrency);
    expect(asked.some((path) => path.includes('/helper-'))).toBe(isolated && cores > 1);
    return fit;
  };
  expect(await fitOn(true)).toEqual(await fitOn(false));
});
