import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { toFailure } from '../../shared/core/errors';
import { tuneEngine } from '../workers/engine';
import { startHelpers } from '../workers/helpers';

/** A command loads only its own code. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  fit: async () => (await import('./fit')).addFitCommand,
  curve: async () => (await import('./curve')).addCurveCommand,
  surface: async () => (await import('./surface')).addSurfaceCommand,
  lab: async () => (await import('./lab')).addLabCommand,
  basis: async () => (await import('./basis')).addBasisCommand,
  probe: async () => (await import('./probe')).addProbeCommand,
  convert: async () => (await import('./convert')).addConvertCommand,
  section: async () => (await import('./section')).addSectionCommand,
  compare: async () => (await import('./compare')).addCompareCommand,
  info: async () => (await import('./info')).addInfoCommand,
  open: async () => (await import('./open')).addOpenCommand,
};

/** Those that work on scans. Their threads start first, and are ready by the time that the scan has been read. */
const THREADED = ['fit', 'convert', 'section', 'compare', 'info'];

const program = new Command('knotwork')
  .description('Fit B-spline surfaces to scans, and model with curves, revolutions and sweeps.')
  .version(version)
  .exitOverride();

async function run(name: string): Promise<void> {
  const isHelped = THREADED.includes(name) && startHelpers(join(__dirname, 'helper.js'));
  for (const load of Object.hasOwn(COMMANDS, name) ? [COMMANDS[name]] : Object.values(COMMANDS))
    (await load())(program);
  if (!isHelped) tuneEngine();
  await program.parseAsync();
}

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has already printed the help or the complaint.
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const { kind, message } = toFailure(error);
    console.error(`error: ${message}`);
    process.exitCode = kind === 'usage' ? 2 : 1;
  }
}

run(process.argv[2]).catch(fail);
// A reader that has seen enough, as `head` has, is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || fail(error));
