import type { VNode } from 'preact';
import { diagonalOf } from '../../shared/core/bounds';
import { scale, type Pair, type Vec3 } from '../../shared/core/vector';
import { formatNumber } from '../../shared/core/words';
import { findObject } from '../../shared/document/edit';
import { deviationFinder, gapFinder } from '../../shared/fit/verify/gap';
import { surfaceDomain } from '../../shared/spline/surface';
import { doc } from '../app/store';
import { Field, PairInput } from '../ui/fields';
import { Note, Section } from '../ui/panels';
import { cachedBounds } from '../viewport/extent';
import { memoized } from './derived';
import { formatPosition } from './position';
import { probeReading, type Reading } from './probe';
import { adjust } from './settings';
import { FLAT, indexOf, type Specimen } from './specimens';

const NO_LIMIT = 'no limit here';
const CELL_CHARACTERS = 9;
const gapFinderOf = memoized(gapFinder);
const deviationFinderOf = memoized(deviationFinder);

/** A name, and its numbers or the reason that there are none. */
type Row = readonly [name: string, values: readonly (number | null)[] | string];

export function ProbePanel({ specimens }: { specimens: readonly Specimen[] }): VNode {
  const reading = probeReading(specimens);
  const [first] = specimens;
  const middle =
    first && surfaceDomain(first.survey.faces[0].surface).map(([start, end]) => (start + end) / 2);
  const pin = ([u, v]: Pair): void => {
    const { id, face } = reading ?? { id: first.object.id, face: 0 };
    const uv = [Number.isNaN(u) ? middle[0] : u, Number.isNaN(v) ? middle[1] : v] as const;
    adjust({ probe: { pinned: { id, face, uv } } });
  };
  return (
    <>
      <Section title="Probe">
        {reading && <Summary reading={reading} />}
        <Field wide label="Parameters" hint="Point at a surface and click, or type them.">
          <PairInput value={reading?.uv ?? [NaN, NaN]} step={0.01} disabled={!first} onChange={pin} />
        </Field>
      </Section>
      <Section title="Curvatures and derivatives" folded>
        {reading ? <Details reading={reading} /> : <p class="hint">Point at a surface.</p>}
      </Section>
    </>
  );
}

function Summary({ reading }: { reading: Reading }): VNode {
  const { specimen, face, geometry: g } = reading;
  const [tight, wide] = [g.k1, g.k2].toSorted((a, b) => Math.abs(b ?? 0) - Math.abs(a ?? 0));
  const radii: Row[] = [
    ['Least radius', describeRadius(tight, reading)],
    ['Greatest radius', describeRadius(wide, reading)],
  ];
  return (
    <>
      <table class="probe lead">
        <caption>
          {specimen.object.name}
          {specimen.survey.faces.length > 1 && `, face ${face + 1}`}
          <small> · lengths in {doc.value.units}</small>
        </caption>
        <tbody>
          <Rows rows={[...scanRows(reading).slice(0, 1), ...radii]} />
        </tbody>
      </table>
      <table class="probe">
        <tbody>
          <Position reading={reading} />
          <Rows rows={[['Normal', g.normal ?? NO_LIMIT]]} />
        </tbody>
      </table>
      {g.singular === 'pole' && (
        <Note tone="info">This is a pole: the normal and the curvatures are limits.</Note>
      )}
      {reading.on.reversed && (
        <Note tone="info">The normal is ∂u × ∂v, which points to the back of this face.</Note>
      )}
    </>
  );
}

/** As seen from the front of the face. */
function describeRadius(curvature: number | null, { on }: Reading): string {
  if (curvature === null) return NO_LIMIT;
  const radius = 1 / Math.abs(curvature);
  if (radius > FLAT * diagonalOf(cachedBounds(on.surface.points))) return 'flat';
  return `${formatNumber(radius, 4)}, ${curvature > 0 !== Boolean(on.reversed) ? 'concave' : 'convex'}`;
}

function Details({ reading }: { reading: Reading }): VNode {
  const { geometry: g } = reading;
  const direction = (vector: Vec3 | null): Row[1] => vector ?? (g.mean === null ? NO_LIMIT : 'any: k1 = k2');
  const rows: Row[] = [
    ['Gaussian', [g.gaussian]],
    ['Mean', [g.mean]],
    ['k1 k2', [g.k1, g.k2]],
    ['Along k1', direction(g.direction1)],
    ['Along k2', direction(g.direction2)],
    ['∂u', g.du],
    ['∂v', g.dv],
    ['∂uu', g.duu],
    ['∂uv', g.duv],
    ['∂vv', g.dvv],
    ['E F G', [g.E, g.F, g.G]],
    ['L M N', [g.L, g.M, g.N]],
    ...scanRows(reading).slice(1),
  ];
  return (
    <table class="probe">
      <tbody>
        <Rows rows={rows} />
      </tbody>
    </table>
  );
}

function Rows({ rows }: { rows: Row[] }): VNode {
  return (
    <>
      {rows.map(([name, values]) => (
        <tr>
          <th scope="row">{name}</th>
          {cellsOf(values)}
        </tr>
      ))}
    </>
  );
}

/** Coordinates that are too long to stand side by side get a row each. */
function Position({ reading: { on, geometry } }: { reading: Reading }): VNode {
  const texts = formatPosition(geometry.point, on.surface.points);
  const stacked = texts.some(({ length }) => length > CELL_CHARACTERS);
  const cells = texts.map((text, axis) => (
    <td colSpan={stacked ? 3 : 1} title={String(geometry.point[axis])}>
      {text.replace(/^-/, '−')}
    </td>
  ));
  return (
    <>
      {(stacked ? cells : [cells]).map((row, axis) => (
        <tr>
          <th scope="row">{stacked ? `Position ${'xyz'[axis]}` : 'Position'}</th>
          {row}
        </tr>
      ))}
    </>
  );
}

function cellsOf(values: Row[1]): VNode[] {
  if (typeof values === 'string') return [<td colSpan={3}>{values}</td>];
  const numbers = values.filter((value) => value !== null);
  if (numbers.length < values.length) return cellsOf(NO_LIMIT);
  // What is only rounding beside its neighbours reads as zero.
  const noise = 1e-12 * Math.hypot(...numbers);
  return numbers.map((value, i) => (
    <td colSpan={i === 0 ? 4 - numbers.length : 1} title={String(value)}>
      {formatNumber(Math.abs(value) < noise ? 0 : value, 4).replace(/^-/, '−')}
    </td>
  ));
}

/** For a fit: the deviation as the map shows it, and the height of the scan's triangles over this very point. */
function scanRows({ specimen: { object, measured }, on, geometry: { point, normal } }: Reading): Row[] {
  const scan = object.kind === 'fit' && findObject(doc.value, object.scan, 'scan');
  if (!scan) return [];
  const index = indexOf(scan);
  const found = (length: number): Row[1] => (Number.isNaN(length) ? 'no scan here' : [length]);
  const front = normal && scale(normal, on.reversed ? -1 : 1);
  const gap: Row = [
    'Gap',
    !index ? '…' : front ? found(gapFinderOf(scan.mesh, index.bvh)(point, front)) : NO_LIMIT,
  ];
  if (!measured) return [gap];
  return [['Deviation', index ? found(deviationFinderOf(measured, index.bvh)(point)) : '…'], gap];
}
