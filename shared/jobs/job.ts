import type { Progress } from '../core/progress';

/** How a running job talks back. */
export interface JobContext<Stage = never> {
  progress: Progress;
  /** Shows an intermediate result. */
  stage: (partial: Stage) => void;
}

/** Long work, run in a worker: a function from plain data to plain data. It waits for nothing but the loading of code. */
export type Job<Input, Output, Stage = never> = (
  input: Input,
  context: JobContext<Stage>,
) => Output | Promise<Output>;
