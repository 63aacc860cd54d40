// What the Lab is set to, and the results that follow from it. None of it belongs to the document.
import { batch, computed, effect, signal } from '@preact/signals';
import { addScaled, scale, type Pair, type Vec3 } from '../../../shared/core/vector';
import { DEFAULT_LAB, type LabSetup } from '../../../shared/interpolate/lab/setup';
import type { Study } from '../../../shared/interpolate/lab/study';
import { cancelLane, runJob, type OutputOf } from '../../app/jobs';
import { attempt } from '../../app/notices';
import { basisOf, type Camera } from '../../viewport/camera';
import { frameIn, freePane } from '../../viewport/views';

export type Subject = LabSetup['shape'] | 'basis';

export const setup = signal<LabSetup>({ ...DEFAULT_LAB, shape: 'sphere' });
export const against = signal<Study['against']>('points');
const showsBasis = signal(false);
export const subject = computed<Subject>(() => (showsBasis.value ? 'basis' : setup.value.shape));

/** The latest result with the set-up that gave it, which lags behind `setup` while a control moves. */
export const outcome = signal<(OutputOf<'labExperiment'> & { setup: LabSetup }) | undefined>(undefined);
export const study = signal<(Study & { input: string }) | undefined>(undefined);

export function adjust(changes: Partial<LabSetup>): void {
  setup.value = { ...setup.peek(), ...changes };
}

/** Where each is seen from, and how far it reaches across and up the view, with its usual control points. */
const SIGHTS: Record<Subject, { eye: Vec3; reach: Pair }> = {
  circle: { eye: [0, 0, 1], reach: [1.3, 1.3] },
  sphere: { eye: [2.1, -3.9, 2.6], reach: [1.18, 1.18] },
  basis: { eye: [0, 0, 1], reach: [2.7, 1.3] },
};

export function showSubject(next: Subject): void {
  batch(() => {
    showsBasis.value = next === 'basis';
    if (next !== 'basis') adjust({ shape: next });
    const flat = next !== 'sphere';
    const up: Vec3 = flat ? [0, 1, 0] : [0, 0, 1];
    const { eye, reach } = SIGHTS[next];
    const camera: Camera = { eye, target: [0, 0, 0], up, angle: 30, orthographic: flat };
    const view = basisOf(camera);
    const corner = addScaled(scale(view.right, reach[0]), view.up, reach[1]);
    frameIn({ ...freePane.peek(), camera }, [corner, scale(corner, -1)]);
  });
}

/** What the chart depends on, as text, so that moving along the chart's own axis does not compute it again. */
const studyInput = computed(() => {
  const varied = against.value;
  const fixed = { ...setup.value, type: DEFAULT_LAB.type, [varied]: DEFAULT_LAB[varied] };
  return JSON.stringify({ setup: fixed, against: varied });
});

export const studyIsStale = computed(() => study.value?.input !== studyInput.value);

const STUDY_LANE = 'lab study';

/** A study takes some fifty experiments, so it waits until the controls have rested this long. */
const REST_MILLISECONDS = 150;

/** Keeps the results up to date, until the function that it returns is called. */
export function followSetup(): () => void {
  const stops = [
    effect(() => {
      const wanted = setup.value;
      void attempt(async () => {
        const result = await runJob('labExperiment', wanted, { lane: 'lab', patient: true });
        if (result) outcome.value = { ...result, setup: wanted };
      });
    }),
    effect(() => {
      const input = studyInput.value;
      if (input === study.peek()?.input) return cancelLane(STUDY_LANE);
      const compute = async (): Promise<void> => {
        const result = await runJob('labStudy', JSON.parse(input), { lane: STUDY_LANE });
        if (result) study.value = { ...result, input };
      };
      const timer = setTimeout(() => void attempt(compute), REST_MILLISECONDS);
      return () => clearTimeout(timer);
    }),
  ];
  return () => stops.forEach((stop) => stop());
}
