import type { VNode } from 'preact';
import { CROSSES_AXIS } from '../../../shared/construct/revolution';
import { withUnit } from '../../../shared/core/sentences';
import { formatCount, formatNumber, formatTotal, plural } from '../../../shared/core/words';
import type { SurfaceObject } from '../../../shared/document/document';
import type { Examination } from '../../../shared/jobs/model';
import { triangleCount } from '../../../shared/mesh/mesh';
import { doc } from '../../app/store';
import { Note, Readout } from '../../ui/panels';
import { builtOf, examinationOf } from './geometry';

/** Whether a surface can be printed. */
export function Verdict({ object }: { object: SurfaceObject }): VNode {
  const { result, fault } = builtOf(object);
  const found = examinationOf(object);
  const { units } = doc.value;
  return (
    <div class="section section-body verdict" aria-label={`State of ${object.name}`} role="group">
      {fault && <Note tone="error">{withUnit(fault, units)}</Note>}
      {result && found && (
        <>
          {found.warnings.map((warning) => (
            <Note tone="warning">{withUnit(warning, units)}</Note>
          ))}
          <Closure object={object} found={found} />
          <Readout
            rows={[
              [
                'Size',
                `${found.bounds.max.map((high, axis) => formatNumber(high - found.bounds.min[axis])).join(' × ')} ${units}`,
              ],
              ...(found.rims === 0
                ? [['Volume', `${formatTotal(Math.abs(found.volume))} ${units}³`] as const]
                : []),
              ['Triangles', formatCount(triangleCount(result.mesh))],
            ]}
          />
        </>
      )}
    </div>
  );
}

function Closure({
  object,
  found: { rims, volume, warnings },
}: {
  object: SurfaceObject;
  found: Examination;
}): VNode | null {
  if (rims > 0)
    return <Note tone="info">{`Open, with ${plural(rims, 'rim')}. ${adviceFor(object, warnings)}`}</Note>;
  if (volume < 0) return <Note tone="warning">Watertight, but inside out.</Note>;
  return warnings.length === 0 ? <Note tone="success">Watertight: ready to export and print.</Note> : null;
}

function adviceFor(object: SurfaceObject, warnings: string[]): string {
  if (object.kind === 'sweep')
    return 'To print it, close its profile, and its seam or its ends, or thicken it.';
  if (object.kind === 'extrusion' || object.kind === 'loft')
    return 'To print it, close its curves and cap its ends, or thicken it.';
  if (object.kind !== 'revolution') return '';
  if (warnings.some((warning) => warning.startsWith(CROSSES_AXIS)))
    return 'To print it, first move its profile to one side of the axis.';
  return object.angle < 360
    ? 'To print it, keep its profile flat and make its body walled or solid.'
    : 'To print it, make its body walled or solid.';
}
