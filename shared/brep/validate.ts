// The invariants of a Body, checked one by one. Whether it folds or passes through itself is not among them.
import { signedArea } from '../core/polygon';
import { distance, pointAt } from '../core/vector';
import { DisjointSets } from '../mesh/disjoint-sets';
import { curveEvaluator, type Curve } from '../spline/curve';
import { creasesOf } from '../spline/joints';
import { domainOf } from '../spline/knots';
import type { Measures } from '../spline/measure';
import { surfaceDomain } from '../spline/surface';
import { POLE, type Body, type BodyFace, type Coedge } from './body';
import { edgeEnds, endOf, liftedCurve, loopPolygon, regionsOf, usesOf } from './loops';
import { measureBody } from './measure';
import { distanceField } from './primitive';
import { draftRounding } from './split';

/** Where an edge is checked, as shares of its domain. None is a sample by which a tolerance was found. */
const SHARES = [0, 0.093, 0.271, 0.449, 0.613, 0.787, 0.941, 1];
/** Coedges meet in (u, v), and keep within the domain, to this share of it. */
const PARAMETER_SLACK = 1e-4;

type Complain = (fault: string) => void;

/** What is wrong with a body, in a sentence for each fault. A valid one has none. Its shells' `measures` save time. */
export function validateBody(body: Body, measures?: Measures[]): string[] {
  const dangling = danglingIndices(body);
  if (dangling.length > 0) return dangling;
  const faults = new Set<string>();
  const about =
    (subject: string): Complain =>
    (fault) =>
      faults.add(`${subject} ${fault}.`);
  const rounding = draftRounding({ faces: body.faces });
  body.faces.forEach((face, k) => {
    checkSurface(face, rounding, about(`Face ${k}`));
    checkLoops(body, face, about(`Face ${k}`));
  });
  checkEdges(body, (k) => about(`Edge ${k}`));
  checkShells(body, measures, (k) => about(`Shell ${k}`));
  return [...faults];
}

/** The faults that would make any other use of a body read outside its arrays. */
export function danglingIndices({ vertices, edges, faces, shells }: Body): string[] {
  const within = (count: number) => (index: number) => Number.isInteger(index) && index >= 0 && index < count;
  const isEdge = ({ edge }: Coedge): boolean => edge === POLE || within(edges.length)(edge);
  const isLoop = (loop: Coedge[]): boolean => loop.every(isEdge) && loop.some(({ edge }) => edge !== POLE);
  const used = usesOf(faces);
  const listed = shells.flatMap((shell) => shell.faces).sort((a, b) => a - b);
  const rules: [holds: boolean, fault: string][] = [
    [
      edges.every(({ start, end }) => [start, end].every(within(vertices.length / 3))),
      'An edge lacks a vertex.',
    ],
    [faces.every(({ loops }) => loops.length > 0 && loops.every(isLoop)), 'A loop lacks an edge.'],
    [edges.every((_, k) => used.has(k)), 'An edge belongs to no face.'],
    [
      listed.length === faces.length && listed.every((face, k) => face === k),
      'Not every face is in one shell.',
    ],
    [
      shells.every((shell) => shell.faces.length > 0 && within(shells.length)(shell.within ?? 0)),
      'A shell is missing.',
    ],
  ];
  return rules.filter(([holds]) => !holds).map(([, fault]) => fault);
}

/** Clamped and finite, with no inner knot repeated beyond the degree and no span that is only rounding. */
function isPortable({ knots, degree, points }: Pick<Curve, 'knots' | 'degree' | 'points'>): boolean {
  const least = 1e-12 * (knots.at(-1)! - knots[0]);
  if (knots.some((knot, i) => knot > knots[i - 1] && knot - knots[i - 1] < least)) return false;
  const inner = knots.subarray(1, -1);
  const isClamped = knots[0] === knots[degree] && knots.at(-1) === knots.at(-1 - degree);
  return isClamped && points.every(Number.isFinite) && inner.every((knot, i) => !(inner[i + degree] <= knot));
}

function checkSurface({ surface }: BodyFace, rounding: number, complain: Complain): void {
  for (const d of [0, 1]) {
    if (!isPortable({ ...surface, knots: surface.knots[d], degree: surface.degree[d] }))
      complain('is not clamped');
    else if (surface.closed[d]) complain('is closed');
    else if (creasesOf(surface, d, rounding).length > 0) complain('has a crease');
  }
}

function checkLoops({ vertices, edges, tolerance }: Body, face: BodyFace, complain: Complain): void {
  const { surface, primitive, loops } = face;
  const domain = surfaceDomain(surface);
  const slack = domain.map(([start, end]) => PARAMETER_SLACK * (end - start));
  const vertexAt = ({ edge, backward }: Coedge, end: number): number =>
    edges[edge][backward === (end === 0) ? 'end' : 'start'];

  loops.forEach((loop, k) => {
    const polygon = loopPolygon(loop);
    if (signedArea(polygon) > 0 !== (k === 0)) complain('has a loop that runs the wrong way');
    if (polygon.some((uv) => uv.some((x, d) => x < domain[d][0] - slack[d] || x > domain[d][1] + slack[d])))
      complain('leaves its surface');

    let vertex = vertexAt(
      loop.findLast(({ edge }) => edge !== POLE)!,
      1,
    );
    loop.forEach((coedge, i) => {
      const { edge, pcurve } = coedge;
      if (endOf(coedge, 0).some((x, d) => Math.abs(x - endOf(loop.at(i - 1)!, 1)[d]) > slack[d]))
        complain('has a gap in (u, v)');
      const [start, end] = domainOf(pcurve.knots, pcurve.degree);
      const curve = edge === POLE ? undefined : edges[edge].curve;
      if (
        !isPortable(pcurve) ||
        (curve && domainOf(curve.knots, curve.degree).join() !== [start, end].join())
      )
        return complain(`does not share the parameter of edge ${edge}`);

      const [onFace, onEdge] = [liftedCurve(surface, pcurve), curve && curveEvaluator(curve)];
      for (const t of SHARES.map((share) => start + share * (end - start))) {
        const point = onFace(t);
        if (!(distance(point, onEdge ? pointAt(onEdge(t), 0) : pointAt(vertices, vertex)) <= tolerance))
          complain(curve ? `lies off edge ${edge}` : 'has a pole that is no point');
        if (primitive && !(Math.abs(distanceField(primitive)(...point)) <= tolerance))
          complain(`lies off its ${primitive.kind}`);
      }
      if (!curve) return;
      if (vertexAt(coedge, 0) !== vertex) complain('has a loop that is not closed');
      vertex = vertexAt(coedge, 1);
    });
  });
  if (regionsOf(loops).length !== 1) complain('is not connected');
}

function checkEdges({ vertices, edges, faces, tolerance }: Body, about: (edge: number) => Complain): void {
  for (const [k, uses] of usesOf(faces)) {
    const [{ start, end, curve, sharp }, complain] = [edges[k], about(k)];
    const senses = uses.map(({ face, coedge }) => faces[face].reversed !== coedge.backward);
    if (uses.length > 2) complain('has more than two faces');
    if (uses.length === 2 && senses[0] === senses[1]) complain('joins faces whose fronts disagree');
    if (uses.length === 2 && uses[0].face === uses[1].face) complain('is a seam');
    if (uses.length === 1 && sharp) complain('is sharp, with only one face');
    if (!isPortable(curve)) complain('is not clamped');
    const ends = [pointAt(curve.points, 0), pointAt(curve.points, curve.points.length / 3 - 1)];
    if (![start, end].every((vertex, i) => distance(pointAt(vertices, vertex), ends[i]) <= tolerance))
      complain('does not end on its vertices');
  }
  if (edgeEnds(faces).count !== vertices.length / 3)
    about(0)('or another shares a vertex that no loop joins');
}

function checkShells(body: Body, measures: Measures[] | undefined, about: (shell: number) => Complain): void {
  const { faces, shells } = body;
  const joined = new DisjointSets(faces.length);
  const onRim = new Set<number>();
  for (const [a, b] of usesOf(faces).values()) {
    if (b) joined.union(a.face, b.face);
    else onRim.add(a.face);
  }
  const roots = shells.map((shell) => joined.find(shell.faces[0]));
  shells.forEach((shell, k) => {
    const complain = about(k);
    if (roots.indexOf(roots[k]) < k || shell.faces.some((face) => joined.find(face) !== roots[k]))
      complain('is not one connected set of faces');
    if (shell.closed === shell.faces.some((face) => onRim.has(face))) complain('is wrong about having a rim');
    const around = shell.within === undefined ? undefined : shells[shell.within];
    if (around && !(shell.closed && around.closed && around.within === undefined))
      complain('is a cavity of no solid');
    if (shell.closed && (measures?.[k] ?? measureBody(body, shell)).volume > 0 === Boolean(around))
      complain('faces into the material');
  });
}
