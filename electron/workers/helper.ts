import { parentPort } from 'node:worker_threads';
import { assist, type Assignment } from '../../shared/core/parallel';
import { ROUTINES } from '../../shared/jobs/routines';
import { tuneEngine } from './engine';

tuneEngine();
parentPort?.on('message', (assignment: Assignment) => assist(ROUTINES, assignment));
