// The example models, in millimetres with y up. Each is a solid that can be printed as it is.
import { boundsOf } from '../../shared/core/bounds';
import { add, type Vec3 } from '../../shared/core/vector';
import { buildSurface } from '../../shared/document/build';
import { EMPTY_DOCUMENT, type KnotDocument } from '../../shared/document/document';
import { addObject, objectsOfKind, updateObject, type NewObject } from '../../shared/document/edit';
import { helix, star, trefoil } from '../../shared/document/presets';
import { shapeOn } from '../../shared/document/reshape';
import { DEFAULT_STEPS, type PointShape, type Shape } from '../../shared/document/shape';
import { compose, rotation, translation } from '../../shared/core/transform';
import { DEFAULT_REVOLUTION } from '../../shared/construct/revolution';
import { DEFAULT_SWEEP, type SweepOptions } from '../../shared/construct/sweep';

/** The objects get the ids 1, 2, 3, … */
function model(...drafts: NewObject[]): KnotDocument {
  return drafts.reduce<KnotDocument>((document, draft) => addObject(document, draft).document, {
    ...EMPTY_DOCUMENT,
    view: { up: 'y' },
  });
}

const curve = (name: string, shape: Shape, steps = DEFAULT_STEPS[shape.type]): NewObject => ({
  kind: 'curve',
  name,
  shape,
  steps,
});
const turned = (name: string, color: Vec3): NewObject => ({
  kind: 'revolution',
  name,
  color,
  profile: 1,
  ...DEFAULT_REVOLUTION,
  steps: 96,
});

function swept(
  name: string,
  color: Vec3,
  profile: NewObject,
  path: NewObject,
  options: Partial<SweepOptions> = {},
): KnotDocument {
  return model(profile, path, {
    kind: 'sweep',
    name,
    color,
    profile: 1,
    path: 2,
    ...DEFAULT_SWEEP,
    ...options,
  });
}

/** From "x y, x y, …". */
function outline(text: string): Shape {
  const points = text.split(',').map((pair): Vec3 => {
    const [x, y] = pair.trim().split(' ').map(Number);
    return [x, y, 0];
  });
  return shapeOn('bspline', points);
}

const circle = (radius: number, centre: Vec3, normal: Vec3 = [0, 0, 1]): Shape => ({
  type: 'circle',
  centre,
  normal,
  radius,
});

const movedBy = (offset: Vec3, { points }: PointShape): Vec3[] => points.map((point) => add(point, offset));

function vase(): KnotDocument {
  const wall =
    '0 0, 10 0, 20 0, 28 0, 46 34, 44 66, 14 94, 14 116, 30 132, 25 134, 10 117, 10 92, 40 64, 42 35, 25 4, 12 4, 0 4';
  return model(curve('profile', outline(wall), 12), turned('vase', [0.3, 0.56, 0.66]));
}

function wineGlasses(): KnotDocument {
  const foot = '0 0, 15 0, 30 0, 36 0, 35 3, 12 4, 3.5 10, 3 45, 3.5 82';
  const bowl = '24 90, 46 116, 41 156, 33 185, 31 185, 39 156, 44 117, 23 93, 8 89, 0 89';
  const upright = model(
    curve('profile', outline(`${foot}, ${bowl}`), 10),
    turned('left glass', [0.72, 0.3, 0.38]),
    turned('right glass', [0.86, 0.72, 0.42]),
  );
  // Each leans towards the other, and stands off by just as much as it then reaches.
  return objectsOfKind(upright, 'revolution').reduce((document, glass, i) => {
    const side = i === 0 ? -1 : 1;
    const lean = rotation([0, 0, 1], 17 * side);
    const { min, max } = boundsOf(buildSurface(upright, { ...glass, transform: lean }).mesh.positions);
    const reach = Math.ceil(100 * (side < 0 ? max[0] : -min[0])) / 100;
    return updateObject<typeof glass>(document, glass.id, {
      transform: compose(translation([side * reach, 0, 0]), lean),
    });
  }, upright);
}

function torus(): KnotDocument {
  return swept(
    'torus',
    [0.84, 0.56, 0.3],
    curve('profile', circle(12, [30, 0, 0]), 48),
    curve('path', circle(30, [0, 0, 0], [0, 1, 0]), 96),
  );
}

function starKnot(): KnotDocument {
  const profile = curve('star', shapeOn('polyline', movedBy([48, -40, 0], star(8)), true), 2);
  return swept('star knot', [0.9, 0.68, 0.25], profile, curve('trefoil', trefoil(45), 40));
}

function horn(): KnotDocument {
  const flutes = shapeOn('bspline', movedBy([-50, 20, 0], star(22, 4, 0.4)), true);
  const path = shapeOn('through', [
    [0, 0, 0],
    [-4, 35, 0],
    [14, 72, 8],
    [52, 84, 14],
    [72, 62, 4],
  ]);
  return swept('horn', [0.62, 0.5, 0.74], curve('profile', flutes, 8), curve('path', path, 40), {
    twist: 360,
    scale: [1, 0.7, 0.1],
  });
}

function spring(): KnotDocument {
  return swept(
    'spring',
    [0.56, 0.62, 0.7],
    curve('wire', circle(2.5, [36, 0, 0]), 24),
    curve('helix', helix(20, 6, 11), 8),
  );
}

export const MODELS = { vase, 'wine-glasses': wineGlasses, torus, 'star-knot': starKnot, horn, spring };
