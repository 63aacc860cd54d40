// For the build: a fit, so that the saved bytecode has the functions that a fit runs.
import { fitFile } from './fit-file';
import { completeOptions } from '../../shared/fit/options';

/** Fits a scan as the command would, and writes the `output` files. */
export async function rehearse(path: string, output: string[]): Promise<void> {
  await fitFile({
    path,
    name: 'rehearsal',
    args: { output },
    options: completeOptions({}),
    folders: [],
    others: [],
  });
}
