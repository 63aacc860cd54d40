import { MOST_THREADS, setHelpers } from '../../shared/core/parallel';
import { movedTo, replaceArrays } from '../../shared/jobs/arrays';
import type { JobRequest } from '../../shared/jobs/host';
import { jobServer } from '../../shared/jobs/serve';

/** Copying a buffer of this many bytes starts to stall the page. */
const LARGE = 1 << 20;

/**
 * Readies a job's output, which no job keeps, for a page that must not spend time on copies. Large arrays are moved to
 * shared memory, so that the page can also send them to later jobs for nothing; that is safe, since a document is never
 * changed. Bytes, which a Blob cannot take from there, are handed over, as all are if there is no such memory.
 */
function handOver(outcome: object): ArrayBuffer[] {
  const transfer = new Set<ArrayBuffer>();
  replaceArrays(outcome, (array) => {
    if (array.byteLength < LARGE || !(array.buffer instanceof ArrayBuffer)) return array;
    if (crossOriginIsolated && !(array instanceof Uint8Array)) return movedTo(SharedArrayBuffer, array);
    transfer.add(array.buffer);
    return array;
  });
  return [...transfer];
}

/** A browser starts a worker's own workers only while that is idle, so they are waited for. */
async function startHelpers(): Promise<void> {
  // A page without the isolation headers has no shared memory, and an older browser none that grows.
  if (!crossOriginIsolated || !('grow' in SharedArrayBuffer.prototype)) return;
  const helpers = Array.from(
    { length: Math.min(navigator.hardwareConcurrency, MOST_THREADS) - 1 },
    () => new Worker(new URL('./helper.ts', import.meta.url), { type: 'module' }),
  );
  const start = (helper: Worker): Promise<void> =>
    new Promise((settle) => {
      helper.onmessage = () => settle();
      // What a helper does not do, its caller does.
      helper.onerror = (event) => settle(event.preventDefault());
    });
  await Promise.all(helpers.map(start));
  setHelpers(helpers.map((helper) => (assignment) => helper.postMessage(assignment)));
}

const serveJob = jobServer(startHelpers);

// A stage is still in use, and is copied.
self.onmessage = ({ data }: MessageEvent<JobRequest>) =>
  serveJob(data, (message) => {
    const transfer = message.kind === 'done' ? handOver(message) : [];
    self.postMessage(message, { transfer });
  });
