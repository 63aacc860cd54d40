import { assist, type Assignment } from '../../shared/core/parallel';
import { ROUTINES } from '../../shared/jobs/routines';

self.onmessage = ({ data }: MessageEvent<Assignment>) => assist(ROUTINES, data);
self.postMessage('ready');
