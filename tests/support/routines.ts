// Routines that show what the threads did, and the helping thread that runs them.
import { once } from 'node:events';
import { isMainThread, parentPort, threadId, Worker } from 'node:worker_threads';
import { KnotworkError } from '../../shared/core/errors';
import { assist, routine, setHelpers } from '../../shared/core/parallel';

/** Each index waits until `meet` threads have come, so that no one thread can do them all. */
export const meeting = routine('meeting', ({ arrived, meet, values, failAt = [] }) => {
  Atomics.add(arrived, 0, 1);
  Atomics.notify(arrived, 0);
  return (index) => {
    for (let seen; (seen = Atomics.load(arrived, 0)) < meet;) Atomics.wait(arrived, 0, seen);
    if (failAt.includes(index)) throw new KnotworkError('geometry', `Index ${index} failed.`);
    return { thread: threadId, scaled: values.map((value) => index * value) };
  };
});

/** Lends this thread some real ones, and gives the way to end them. */
export async function lendThreads(count) {
  const load = `import('tsx/esm/api').then(({ tsImport }) => tsImport('${import.meta.url}', '${import.meta.url}'))`;
  const workers = Array.from({ length: count }, () => new Worker(load, { eval: true, env: { HELPER: '1' } }));
  await Promise.all(workers.map((worker) => once(worker, 'message')));
  setHelpers(workers.map((worker) => (assignment) => worker.postMessage(assignment)));
  return async () => {
    setHelpers([]);
    await Promise.all(workers.map((worker) => worker.terminate()));
  };
}

if (!isMainThread && process.env.HELPER) {
  parentPort.on('message', (assignment) => assist([meeting], assignment));
  parentPort.postMessage('ready');
}
