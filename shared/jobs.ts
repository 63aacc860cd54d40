import { displayJobs } from './jobs/display';
import { fileJobs } from './jobs/files';
import { fitJobs } from './jobs/fit';
import { inspectJobs } from './jobs/inspect';
import { labJobs } from './jobs/lab';
import { compareJobs } from './jobs/compare';
import { modelJobs } from './jobs/model';
import { scanJobs } from './jobs/scans';

/** Everything that the window runs in a worker, by name. */
export const JOBS = {
  ...compareJobs,
  ...displayJobs,
  ...fileJobs,
  ...fitJobs,
  ...inspectJobs,
  ...labJobs,
  ...modelJobs,
  ...scanJobs,
};
