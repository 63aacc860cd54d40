// What a machined part is made of, for its reports: the share of each kind of face, and its holes.
import { liftedPoints } from '../../brep/loops';
import { measureBody } from '../../brep/measure';
import type { Cylinder } from '../../brep/primitive';
import { sum } from '../../core/statistics';
import type { Units } from '../../core/units';
import { across, dot, length, subtract } from '../../core/vector';
import { formatNumber } from '../../core/words';
import { FACE_KINDS, type FaceKind } from '../options';
import type { FittedFace, FittedModel } from '../result';

export interface KindShare {
  kind: FaceKind;
  faces: number;
  /** Of the whole area, from 0 to 1. */
  share: number;
}

export interface HoleSize {
  diameter: number;
  count: number;
  /** Indices into the fit's faces. */
  surfaces: number[];
}

export interface Inventory {
  kinds: KindShare[];
  /** Smallest first. */
  holes: HoleSize[];
}

export const faceKind = ({ primitive }: Pick<FittedFace, 'primitive'>): FaceKind =>
  primitive?.kind ?? 'spline';

/** A hollow cylinder that covers less of a turn is a fillet, or the end of a slot. */
const LEAST_WRAP = 0.6;

/** Undefined unless some of the model is a machined part. */
export function inventoryOf(model: FittedModel): Inventory | undefined {
  const { faces, body } = model;
  if (!faces.some(({ shape }) => shape === 'machined')) return undefined;
  const areas = faces.map(() => 0);
  body.faces.forEach(({ source }, k) => (areas[source] += measureBody(body, { faces: [k] }).area));
  const kinds = FACE_KINDS.map((kind) => {
    const own = areas.filter((_, k) => faceKind(faces[k]) === kind);
    return { kind, faces: own.length, share: sum(own) / sum(areas) };
  });
  return { kinds: kinds.filter((each) => each.faces > 0), holes: holesOf(model, areas) };
}

/** The wall of a hole may be in several faces, side by side or with a gap between them. */
function holesOf({ faces, body }: FittedModel, areas: number[]): HoleSize[] {
  const walls = faces.flatMap(({ primitive, reversed }, k) =>
    primitive?.kind === 'cylinder' && reversed ? [{ k, ...primitive }] : [],
  );
  const isSame = (a: Cylinder, b: Cylinder): boolean =>
    Math.abs(a.radius - b.radius) <= 1e-9 * a.radius &&
    length(across(b.axis, a.axis)) <= 1e-9 &&
    length(across(subtract(b.origin, a.origin), a.axis)) <= 1e-6 * a.radius;
  const sizes = new Map<string, HoleSize>();
  const left = new Set(walls);
  for (const first of left) {
    const stretches = [...left]
      .filter((wall) => isSame(first, wall) && left.delete(wall))
      .map(({ k }) => {
        const heights = body.faces
          .filter(({ source }) => source === k)
          .flatMap(({ surface, loops }) =>
            loops[0].flatMap(({ pcurve }) => liftedPoints(surface, pcurve, [0, 0.25, 0.5, 0.75, 1])),
          )
          .map((point) => dot(subtract(point, first.origin), first.axis));
        return { surfaces: [k], low: Math.min(...heights), high: Math.max(...heights) };
      })
      .sort((a, b) => a.low - b.low);
    const holes = stretches.reduce<typeof stretches>((found, next) => {
      const last = found.at(-1);
      if (!last || next.low >= last.high) return [...found, next];
      return [
        ...found.slice(0, -1),
        {
          surfaces: [...last.surfaces, ...next.surfaces],
          low: last.low,
          high: Math.max(last.high, next.high),
        },
      ];
    }, []);
    for (const { surfaces, low, high } of holes) {
      const isClosed = surfaces.some((k) => faces[k].surface.closed[0]);
      if (
        !isClosed &&
        sum(surfaces.map((k) => areas[k])) < LEAST_WRAP * 2 * Math.PI * first.radius * (high - low)
      )
        continue;
      const key = first.radius.toPrecision(9);
      const size = sizes.get(key) ?? { diameter: 2 * first.radius, count: 0, surfaces: [] };
      sizes.set(key, { ...size, count: size.count + 1, surfaces: [...size.surfaces, ...surfaces] });
    }
  }
  return [...sizes.values()].sort((a, b) => a.diameter - b.diameter);
}

const PLURALS: Record<FaceKind, string> = {
  plane: 'planes',
  cylinder: 'cylinders',
  cone: 'cones',
  sphere: 'spheres',
  torus: 'tori',
  spline: 'splines',
};

/** "8 planes" and "65.2%". */
export const describeKind = ({ kind, faces, share }: KindShare): [string, string] => [
  `${faces} ${faces === 1 ? kind : PLURALS[kind]}`,
  `${(100 * share).toFixed(1)}%`,
];

export const describeDiameter = ({ diameter }: HoleSize, units: Units): string =>
  `Ø${formatNumber(diameter, 5)} ${units}`;
