import { join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { movedTo, replaceArrays } from '../../shared/jobs/arrays';
import type { JobRequest } from '../../shared/jobs/host';
import { jobServer } from '../../shared/jobs/serve';
import { startHelpers } from './helpers';

const serveJob = jobServer(async () => void startHelpers(join(__dirname, 'helper.cjs')));

parentPort?.on('message', (request: JobRequest) =>
  serveJob(request, (message) => {
    // Shared memory cannot be sent on to the page, which is in another process.
    if (message.kind === 'done')
      replaceArrays(message, (array) =>
        array.buffer instanceof ArrayBuffer ? array : movedTo(ArrayBuffer, array),
      );
    parentPort?.postMessage(message);
  }),
);
