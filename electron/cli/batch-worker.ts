// The child process of a batch: fits each scan that it is sent, and ends when its parent lets go.
import { join } from 'node:path';
import { toFailure } from '../../shared/core/errors';
import { tuneEngine } from '../workers/engine';
import { startHelpers } from '../workers/helpers';
import type { FileOutcome } from './batch';
import { fitFile, type FitTask } from './fit-file';

if (!startHelpers(join(__dirname, 'helper.js'))) tuneEngine();

process.on('message', async (task: FitTask) => {
  const outcome: FileOutcome = await fitFile(task).then(
    ({ report }) => ({ file: task.path, ...report }),
    (error) => ({ file: task.path, error: toFailure(error).message }),
  );
  process.send?.(outcome);
});
