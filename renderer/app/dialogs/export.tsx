import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { LIMITS } from '../../../shared/core/limits';
import { formatNumber, plural } from '../../../shared/core/words';
import { isCurve } from '../../../shared/document/build';
import type { DocumentObject } from '../../../shared/document/document';
import { isSheet } from '../../../shared/document/solid';
import type { Format } from '../../../shared/formats/format';
import { DEFAULT_SAMPLES } from '../../../shared/formats/point-blocks';
import { FORMATS } from '../../../shared/formats/table';
import type { ExportSettings, Subject, ExportPlan } from '../../../shared/jobs/files';
import { Button } from '../../ui/buttons';
import { Dialog, showDialog } from '../../ui/dialog';
import { Field, NumberInput, PairInput, Segmented, Select } from '../../ui/fields';
import { Note } from '../../ui/panels';
import { prefer, preferences } from '../preferences';
import { useOutcome } from './outcome';

interface Offer {
  all: Subject;
  selected?: Subject;
  scope: 'all' | 'selection';
}

interface Choice {
  subject: Subject;
  format: Format;
  settings: ExportSettings;
}

interface Guide {
  hint: string;
  /** It is of use only if the export has one of these. */
  takes?: (keyof ExportPlan['kinds'])[];
  meshed?: boolean;
}

/** By the id of the format. One that is not listed is offered with no hint and no settings. */
const GUIDES: Partial<Record<string, Guide>> = {
  obj: { hint: 'Triangles with normals, names and colours; curves as lines.', meshed: true },
  stl: { hint: 'Triangles, for slicers and 3D printing.', takes: ['face', 'mesh'], meshed: true },
  ply: { hint: 'Triangles, coloured by deviation or curvature.', takes: ['face', 'mesh'], meshed: true },
  '3mf': {
    hint: 'Triangles with their unit, names and colours, for slicers.',
    takes: ['face', 'mesh'],
    meshed: true,
  },
  glb: { hint: 'Triangles in metres, for the web and for viewers.', takes: ['face', 'mesh'], meshed: true },
  step: { hint: 'Exact surfaces, solids and curves, for CAD.', takes: ['face', 'curve'] },
  iges: { hint: 'Exact surfaces and curves, for older CAD and CAM.', takes: ['face', 'curve'] },
  splines: { hint: 'Degrees, knots and control points, for SciPy or MATLAB.', takes: ['face', 'curve'] },
  swp: { hint: 'Curves, revolutions and sweeps in the course format.' },
  dat: { hint: 'Points sampled over the whole of each surface.' },
  csv: { hint: 'The deviation of each scan point; with no fit, sampled points.' },
  dxf: { hint: 'Exact curves, for drafting and for cutters.', takes: ['curve'] },
  svg: { hint: 'Curves as a flat drawing.', takes: ['curve'] },
};

const CURVATURES = [
  { value: 'gaussian', label: 'Gaussian curvature' },
  { value: 'mean', label: 'Mean curvature' },
  { value: 'k1', label: 'Greatest curvature' },
  { value: 'k2', label: 'Least curvature' },
] as const;

/** For each kind of content, the format that is offered until the user has chosen another. */
const USUAL_FORMATS = { surfaces: 'step', triangles: 'stl', points: 'ply', curves: 'dxf' };

function contentOf(subject: Subject): keyof typeof USUAL_FORMATS {
  if ('parts' in subject) return subject.parts.some(({ faces }) => faces?.length) ? 'surfaces' : 'curves';
  const { document, ids } = subject;
  const objects = document.objects.filter(({ id }) => ids?.includes(id) ?? true);
  const isExact = (object: DocumentObject): boolean =>
    object.kind === 'fit' ? object.result !== undefined : object.kind === 'solid' || isSheet(object);
  if (objects.some(isExact)) return 'surfaces';
  if (objects.some((object) => 'mesh' in object && object.mesh.triangles.length > 0)) return 'triangles';
  return objects.every(isCurve) ? 'curves' : 'points';
}

export async function showExportDialog(offer: Offer): Promise<Choice | undefined> {
  const choice = await showDialog<Choice>((close) => <ExportDialog {...offer} close={close} />);
  if (choice)
    prefer({ formats: { ...preferences.peek().formats, [contentOf(choice.subject)]: choice.format.id } });
  return choice;
}

function ExportDialog({
  all,
  selected,
  close,
  ...offer
}: Offer & { close: (choice?: Choice) => void }): VNode {
  const [chosen, choose] = useState<string>();
  const [scope, setScope] = useState(offer.scope);
  const [{ chord, colors, samples }, setSettings] = useState<ExportSettings>({});
  const change = (changes: ExportSettings): void => setSettings((old) => ({ ...old, ...changes }));
  const subject = (scope === 'selection' && selected) || all;
  const { units } = 'document' in subject ? subject.document : subject;
  const {
    output: plan,
    error,
    pending,
  } = useOutcome<ExportPlan>({ name: 'planExport', input: { subject, chord } }, [subject, chord]);

  const writers = FORMATS.filter(({ write, id }) => write && id !== 'knot');
  const suits = ({ id }: Format): boolean =>
    !plan || (GUIDES[id]?.takes?.some((kind) => plan.kinds[kind]) ?? true);
  const content = contentOf(subject);
  const [format = writers[0]] = [chosen, preferences.value.formats[content], USUAL_FORMATS[content]].flatMap(
    (id) => writers.filter((writer) => writer.id === id && suits(writer)),
  );
  const { hint, meshed } = GUIDES[format.id] ?? {};
  const { face = true, fit = false } = plan?.kinds ?? {};
  const sampled = face && (format.id === 'dat' || (format.id === 'csv' && !fit));
  const settings = {
    chord: meshed ? chord : undefined,
    colors: format.id === 'ply' ? colors : undefined,
    samples: sampled ? samples : undefined,
  };

  return (
    <Dialog
      title="Export"
      class="export"
      onClose={close}
      actions={
        <>
          <span class="summary" role="status">
            {meshed && (pending ? 'Counting…' : plan && plural(plan.triangles, 'triangle'))}
          </span>
          <Button onClick={() => close()}>Cancel</Button>
          <Button look="primary" onClick={() => close({ subject, format, settings })}>
            Export…
          </Button>
        </>
      }
    >
      {selected && (
        <Field label="Objects">
          <Segmented
            value={scope}
            onChange={setScope}
            options={[
              { value: 'all', label: 'All' },
              { value: 'selection', label: 'Selection' },
            ]}
          />
        </Field>
      )}
      <Field label="Format" hint={hint}>
        <Select
          value={format.id}
          onChange={choose}
          options={writers.map((writer) => ({
            value: writer.id,
            label: writer.label,
            disabled: !suits(writer),
          }))}
        />
      </Field>
      {meshed && face && (
        <Field
          label="Chord tolerance"
          hint="The greatest distance between mesh and surface."
          onReset={chord !== undefined && (() => change({ chord: undefined }))}
        >
          <NumberInput
            value={chord ?? NaN}
            placeholder={plan?.ownSteps ? 'As shown' : plan?.usualChord ? formatNumber(plan.usualChord) : ''}
            min={0}
            step={plan?.usualChord && Number(plan.usualChord.toPrecision(1))}
            unit={units}
            onChange={(value) => change({ chord: value || undefined })}
          />
        </Field>
      )}
      {format.id === 'ply' && face && (
        <Field label="Vertex colours">
          <Select<ExportSettings['colors']>
            value={colors}
            options={[{ value: undefined, label: fit ? 'Deviation' : 'Those of the objects' }, ...CURVATURES]}
            onChange={(value) => change({ colors: value })}
          />
        </Field>
      )}
      {sampled && (
        <Field label="Samples" onReset={samples !== undefined && (() => change({ samples: undefined }))}>
          <PairInput
            value={samples ?? DEFAULT_SAMPLES}
            min={2}
            integer
            onChange={(value) => change({ samples: value })}
          />
        </Field>
      )}
      {meshed && error && <Note tone="error">{error}</Note>}
      {meshed && chord && plan && plan.triangles > LIMITS.builtTriangles.most && (
        <Note tone="error">That is more triangles than Knotwork makes. Choose a larger tolerance.</Note>
      )}
      {plan?.warnings.map((sentence) => (
        <Note tone="warning">{sentence}</Note>
      ))}
    </Dialog>
  );
}
