import { MOST_THREADS, setHelpers } from '../../shared/core/parallel';
import type { JobRequest } from '../../shared/jobs/host';
import { jobServer } from '../../shared/jobs/serve';

/** Copying a buffer of this many bytes starts to stall the page. */
const LARGE = 1 << 20;

function findLargeBuffers(value: unknown, found: Set<ArrayBufferLike>): Set<ArrayBufferLike> {
  if (ArrayBuffer.isView(value)) {
    if (value.byteLength >= LARGE) found.add(value.buffer);
  } else if (typeof value === 'object' && value !== null) {
    for (const part of Object.values(value)) findLargeBuffers(part, found);
  }
  return found;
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

// No job keeps its output, so that is handed over. A stage is still in use, and is copied.
self.onmessage = ({ data }: MessageEvent<JobRequest>) =>
  serveJob(data, (message) => {
    const transfer = message.kind === 'done' ? [...findLargeBuffers(message.output, new Set())] : [];
    self.postMessage(message, { transfer });
  });
