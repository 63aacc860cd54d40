import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { toFailure } from '../../shared/core/errors';
import { addBasisCommand } from './basis';
import { addCompareCommand } from './compare';
import { addConvertCommand } from './convert';
import { addCurveCommand } from './curve';
import { addFitCommand } from './fit';
import { addInfoCommand } from './info';
import { addLabCommand } from './lab';
import { addOpenCommand } from './open';
import { addProbeCommand } from './probe';
import { addSectionCommand } from './section';
import { addSurfaceCommand } from './surface';

const COMMANDS = [
  addFitCommand,
  addCurveCommand,
  addSurfaceCommand,
  addLabCommand,
  addBasisCommand,
  addProbeCommand,
  addConvertCommand,
  addSectionCommand,
  addCompareCommand,
  addInfoCommand,
  addOpenCommand,
];

const program = new Command('knotwork')
  .description('Fit B-spline surfaces to scans, and model with curves, revolutions and sweeps.')
  .version(version)
  .exitOverride();
for (const addCommand of COMMANDS) addCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Commander has already printed the help or the complaint.
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const { kind, message } = toFailure(error);
    console.error(`error: ${message}`);
    process.exitCode = kind === 'usage' ? 2 : 1;
  }
}
