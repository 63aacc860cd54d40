// A surface is grown through the Delaunay triangles of the sites, the most plausible triangle first (Cohen-Steiner and
// Da 2004). It is an oriented manifold after every step, and cannot pass through itself.
import FlatQueue from 'flatqueue';
import { boundsOf, diagonalOf } from '../core/bounds';
import { seededRandom } from '../core/random';
import { dot, pointAt } from '../core/vector';
import { nextHalfedge } from '../mesh/halfedges';
import { areaVector, squaredBetween, type Mesh } from '../mesh/mesh';
import { cornerOfFacet, delaunayTetrahedra, NONE } from './delaunay';
import type { CloudSites } from './sites';

/** The triangles that the surface may use, each wound either way. */
interface Candidates {
  triangles: number[];
  normals: number[];
  /** Of the least empty sphere through each. A triangle of the true surface has a small one. */
  radii: number[];
  /** Those at site i are listed in `incident` from starts[i] to starts[i + 1]. */
  starts: Uint32Array;
  incident: Uint32Array;
}

/** The radius of a candidate, over the widest spacing at its corners. It is more than any gap that is to be covered. */
const WIDEST = 1.6;
/** Of the spacing. It breaks the ties of a regular grid, far above rounding. */
const SHAKE = 1e-3;

function findCandidates({ positions: exact, spacings }: CloudSites): Candidates {
  const random = seededRandom(1);
  const shaken = exact.map((x, i) => x - exact[i % 3] + SHAKE * spacings[(i / 3) | 0] * (random() - 0.5));
  const { positions: p, corners, mirrors } = delaunayTetrahedra(shaken);
  const [triangles, normals, radii]: number[][] = [[], [], []];
  const starts = new Uint32Array(spacings.length + 1);
  const facet: Mesh = { positions: p, triangles: new Uint32Array(3) };
  const [normal, centre] = [new Float64Array(3), new Float64Array(3)];

  /** How far along the normal lies the centre of the sphere through the facet and one more vertex. */
  const liftTo = (apex: number, squared: number): number => {
    let [apart, height] = [0, 0];
    for (let k = 0; k < 3; k++) {
      apart += (p[3 * apex + k] - centre[k]) ** 2;
      height += (p[3 * apex + k] - centre[k]) * normal[k];
    }
    return (apart - squared) / (2 * height);
  };

  for (let f = 0; f < mirrors.length; f++) {
    if (mirrors[f] === NONE || mirrors[f] < f) continue;
    const a = (facet.triangles[0] = cornerOfFacet(corners, f, 0));
    const b = (facet.triangles[1] = cornerOfFacet(corners, f, 1));
    const c = (facet.triangles[2] = cornerOfFacet(corners, f, 2));
    if (Math.max(a, b, c) >= spacings.length) continue;
    const most = (WIDEST * Math.max(spacings[a], spacings[b], spacings[c])) ** 2;
    const bc = squaredBetween(p, 3 * b, 3 * c);
    const ca = squaredBetween(p, 3 * c, 3 * a);
    const ab = squaredBetween(p, 3 * a, 3 * b);
    const doubled = areaVector(facet, 0, normal);
    const squared = (ab * bc * ca) / (4 * doubled ** 2);
    if (!(squared <= most)) continue;
    for (let k = 0; k < 3; k++) {
      const toB = ca * (ab + bc - ca) * (p[3 * b + k] - p[3 * a + k]);
      const toC = ab * (bc + ca - ab) * (p[3 * c + k] - p[3 * a + k]);
      centre[k] = p[3 * a + k] + (toB + toC) / (4 * doubled ** 2);
      normal[k] /= doubled;
    }
    // The centres of the empty spheres run between those of the two tetrahedra.
    const lift = Math.max(0, -liftTo(corners[f], squared), liftTo(corners[mirrors[f]], squared));
    if (!(squared + lift ** 2 <= most)) continue;
    triangles.push(a, b, c);
    normals.push(normal[0], normal[1], normal[2]);
    radii.push(Math.sqrt(squared + lift ** 2));
  }

  for (const site of triangles) starts[site]++;
  for (let site = 1; site < starts.length; site++) starts[site] += starts[site - 1];
  const incident = new Uint32Array(triangles.length);
  triangles.forEach((site, corner) => (incident[--starts[site]] = corner / 3));
  return { triangles, normals, radii, starts, incident };
}

/** Cosines of the bend between two triangles. Gentle bends are taken in order of size, before any others. */
const BEND = { gentle: Math.cos(Math.PI / 6), sharpest: Math.cos((5 * Math.PI) / 6) };
/** The cosine between a first triangle and the normals at its corners, at least. */
const SEED_ALIGNMENT = 0.8;

/** To join two loops of the front makes a handle. With no more edges than this, a loop is a tear and is left alone. */
const TINY_LOOP = 10;

const [FREE, INSIDE] = [-1, -2];

/** A triangle to add, with its corners in order. */
interface Step {
  candidate: number;
  corners: [number, number, number];
  /** 1 if that is how the candidate is wound, or else −1. */
  winding: number;
}

/** One step, or two where two parts of the front meet. */
interface Move {
  steps: Step[];
  cost: number;
}

/**
 * The triangles of a manifold through most of the sites. Given `facings`, the outward normals of the sites, each
 * triangle faces as they do. Otherwise each connected part faces either way.
 */
export function growSurface(sites: CloudSites, facings?: Float64Array): Uint32Array {
  const { triangles, normals, radii, starts, incident } = findCandidates(sites);
  const count = sites.points.length;
  const size = diagonalOf(boundsOf(sites.positions));
  const surface: number[] = [];
  /** For each candidate, its winding in the surface, or 0. */
  const used = new Int8Array(radii.length);
  // A site is on the front at most once: with the sites before and after it, and the triangle on the edge to the next.
  const next = new Int32Array(count).fill(FREE);
  const previous = new Int32Array(count);
  const behind = new Int32Array(count);
  const queue = new FlatQueue<number>();

  /** The corner of a candidate at a that is neither a nor b; −1 if b is none of its corners. */
  const thirdOf = (t: number, a: number, b: number): number => {
    const p = triangles[3 * t], q = triangles[3 * t + 1], r = triangles[3 * t + 2]; // prettier-ignore
    return p === b || q === b || r === b ? p + q + r - a - b : -1;
  };
  const stepOf = (candidate: number, a: number, b: number, c: number): Step => {
    const at = triangles.indexOf(a, 3 * candidate);
    return { candidate, corners: [a, b, c], winding: triangles[nextHalfedge(at)] === b ? 1 : -1 };
  };
  const areJoined = (a: number, b: number): boolean => {
    for (let i = starts[a]; i < starts[a + 1]; i++)
      if (used[incident[i]] && thirdOf(incident[i], a, b) >= 0) return true;
    return false;
  };
  const cosineTo = ({ candidate, winding }: Step, other: number, itsWinding = used[other]): number =>
    winding * itsWinding * dot(pointAt(normals, candidate), pointAt(normals, other));
  const facesOutward = ({ candidate, corners, winding }: Step): boolean =>
    !facings ||
    winding *
      corners.reduce((all, site) => all + dot(pointAt(normals, candidate), pointAt(facings, site)), 0) >=
      0;

  /** The cosine of the worst bend that a step from the front's edge ab to c makes; −1 if it breaks the manifold. */
  const bendOf = (step: Step): number => {
    const [b, a, c] = step.corners;
    if (next[c] === INSIDE || !facesOutward(step)) return -1;
    const [closesA, closesB] = [previous[a] === c, next[b] === c];
    if (next[c] !== FREE && ((!closesA && areJoined(a, c)) || (!closesB && areJoined(b, c)))) return -1;
    const [atA, atB] = [closesA ? cosineTo(step, behind[c]) : 1, closesB ? cosineTo(step, behind[b]) : 1];
    return Math.min(cosineTo(step, behind[a]), atA, atB);
  };
  const costOf = ({ candidate }: Step, bend: number): number =>
    bend > BEND.gentle ? radii[candidate] / size : 3 - bend;

  const isOnTinyLoop = (site: number, without: number): boolean => {
    for (let at = next[site], steps = 0; at !== without && steps < TINY_LOOP; at = next[at], steps++)
      if (at === site) return true;
    return false;
  };

  /** A step to another part of the front would pinch it there, unless a second step closes one side of the pinch. */
  const withSecond = (first: Step, cost: number): Move | undefined => {
    const [b, a, c] = first.corners;
    if (isOnTinyLoop(a, c) || isOnTinyLoop(c, a)) return undefined;
    let best: Move | undefined;
    for (let i = starts[c]; i < starts[c + 1]; i++) {
      const t = incident[i];
      const before = thirdOf(t, c, previous[c]) === b;
      if (!before && thirdOf(t, c, next[c]) !== a) continue;
      const second = before ? stepOf(t, c, previous[c], b) : stepOf(t, next[c], c, a);
      if (!facesOutward(second) || (before ? areJoined(previous[c], b) : areJoined(next[c], a))) continue;
      const bend = Math.min(
        cosineTo(second, first.candidate, first.winding),
        cosineTo(second, behind[second.corners[1]]),
      );
      const both = Math.max(cost, costOf(second, bend));
      if (bend > BEND.sharpest && both < (best?.cost ?? Infinity))
        best = { steps: [first, second], cost: both };
    }
    return best;
  };

  /** The move with the least triangle on the edge that leaves a. If that is barred for now, `patient` waits for it. */
  const moveFrom = (a: number, patient: boolean): Move | undefined => {
    const b = next[a];
    let best: Move | undefined;
    for (let i = starts[a], least = Infinity; b >= 0 && i < starts[a + 1]; i++) {
      const t = incident[i];
      const c = used[t] || radii[t] >= least ? -1 : thirdOf(t, a, b);
      if (c < 0) continue;
      const step = stepOf(t, b, a, c);
      const bend = bendOf(step);
      if (bend <= BEND.sharpest) continue;
      const pinches = next[c] !== FREE && c !== previous[a] && c !== next[b];
      const cost = costOf(step, bend);
      const move = pinches ? withSecond(step, cost) : { steps: [step], cost };
      if (!move && !patient) continue;
      best = move;
      least = radii[t];
    }
    return best;
  };
  const offer = (site: number, patient: boolean): void => {
    const move = moveFrom(site, patient);
    if (move) queue.push(site, move.cost);
  };

  const take = (steps: Step[], patient: boolean): void => {
    // Each side either cancels the edge of the front that runs against it, or joins the front.
    const sides: { tail: number; head: number; candidate: number }[] = [];
    for (const { candidate, corners, winding } of steps) {
      used[candidate] = winding;
      surface.push(...corners);
      corners.forEach((tail, k) => {
        const head = corners[(k + 1) % 3];
        const opposite = sides.findIndex((side) => side.tail === head && side.head === tail);
        if (opposite >= 0) sides.splice(opposite, 1);
        else if (next[head] === tail) next[head] = INSIDE;
        else sides.push({ tail, head, candidate });
      });
    }
    for (const { tail, head, candidate } of sides) {
      next[tail] = head;
      previous[head] = tail;
      behind[tail] = candidate;
    }
    for (const { tail, head } of sides) {
      offer(tail, patient);
      offer(head, patient);
      offer(previous[tail], patient);
    }
  };

  const advance = (patient: boolean): void => {
    while (queue.length > 0) {
      const promised = queue.peekValue()!;
      const site = queue.pop()!;
      const move = moveFrom(site, patient);
      if (move && move.cost > promised) queue.push(site, move.cost);
      else if (move) take(move.steps, patient);
    }
  };

  const seedAt = (site: number): Step | undefined => {
    let best: Step | undefined;
    for (const t of incident.subarray(starts[site], starts[site + 1])) {
      const [a, b, c] = pointAt(triangles, t);
      const fits = (corner: number): boolean =>
        next[corner] === FREE &&
        Math.abs(dot(pointAt(normals, t), pointAt(sites.normals, corner))) > SEED_ALIGNMENT;
      if (![a, b, c].every(fits) || (best && radii[best.candidate] < radii[t])) continue;
      best = [stepOf(t, a, b, c), stepOf(t, a, c, b)].find(facesOutward);
    }
    return best;
  };

  const flattestFirst = sites.points
    .map((_, i) => i)
    .sort((a, b) => sites.thicknesses[a] - sites.thicknesses[b]);
  for (const site of flattestFirst) {
    const seed = next[site] === FREE && seedAt(site);
    if (!seed) continue;
    const first = surface.length;
    take([seed], true);
    advance(true);
    // A move can become possible through a change far along the front, so what is left of it is asked again.
    for (const patient of [true, false]) {
      for (let before = 0; before < surface.length; advance(patient)) {
        before = surface.length;
        for (let corner = first; corner < before; corner++) offer(surface[corner], patient);
      }
    }
  }
  return Uint32Array.from(surface);
}
