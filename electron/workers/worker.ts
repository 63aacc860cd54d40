import { join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import type { JobRequest } from '../../shared/jobs/host';
import { jobServer } from '../../shared/jobs/serve';
import { startHelpers } from './helpers';

const serveJob = jobServer(async () => void startHelpers(join(__dirname, 'helper.cjs')));

parentPort?.on('message', (request: JobRequest) =>
  serveJob(request, (message) => parentPort?.postMessage(message)),
);
