import { MOST_THREADS, setHelpers } from '../../shared/core/parallel';
import type { JobRequest } from '../../shared/jobs/host';
import { jobServer } from '../../shared/jobs/serve';

/** Copying a buffer of this many bytes starts to stall the page. */
const LARGE = 1 << 20;

type Numbers = Float64Array | Float32Array | Uint32Array | Int32Array | Uint16Array | Uint8Array;

function inSharedMemory(array: Numbers): Numbers {
  const View = array.constructor as new (buffer: SharedArrayBuffer) => Numbers;
  const shared = new View(new SharedArrayBuffer(array.byteLength));
  shared.set(array);
  return shared;
}

/**
 * Readies a job's output, which no job keeps, for a page that must not spend time on copies. Large arrays are moved to
 * shared memory, so that the page can also send them to later jobs for nothing; that is safe, since a document is never
 * changed. Bytes, which a Blob cannot take from there, are handed over, as all are if there is no such memory.
 */
function handOver(outcome: object): ArrayBuffer[] {
  const [transfer, moved] = [new Set<ArrayBuffer>(), new Map<Numbers, Numbers>()];
  const visit = (owner: unknown): void => {
    if (typeof owner !== 'object' || owner === null) return;
    for (const [key, value] of Object.entries(owner)) {
      if (!ArrayBuffer.isView(value)) visit(value);
      else if (value.byteLength < LARGE || !(value.buffer instanceof ArrayBuffer)) continue;
      else if (value instanceof Uint8Array || !crossOriginIsolated) transfer.add(value.buffer);
      else {
        const array = value as Numbers;
        moved.set(array, moved.get(array) ?? inSharedMemory(array));
        Reflect.set(owner, key, moved.get(array));
      }
    }
  };
  visit(outcome);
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
