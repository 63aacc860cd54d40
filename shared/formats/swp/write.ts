import { KnotworkError, type Warn } from '../../core/errors';
import { distance, listPoints, type Vec3 } from '../../core/vector';
import { curveTrack, isCurve } from '../../document/build';
import { documentFromParts } from '../../document/create';
import type {
  DocumentObject,
  KnotDocument,
  ObjectId,
  RevolutionObject,
  SweepObject,
} from '../../document/document';
import { findObject, referencesOf } from '../../document/edit';
import { bezierControls } from '../../spline/bezier';
import type { Curve } from '../../spline/curve';
import { crossSectionOf } from '../../construct/cross-section';
import { COINCIDENT } from '../../construct/track';
import { liesInXy } from '../course/curves';
import type { Export, OutputFile } from '../format';
import { quoted } from '../text/errors';
import { oneLine } from '../text/names';
import { TextWriter } from '../text/writer';

/** Writes the same shapes, or refuses: nothing is approximated. Each curve is written just before its first use. */
export function writeSwp(name: string, content: Export, warn: Warn): OutputFile[] {
  const document = content.document ?? documentFromParts(content.parts, content.units);
  const writer = new SwpWriter(document);
  const used = new Set(document.objects.flatMap(referencesOf));
  for (const object of document.objects) {
    if (object.kind === 'revolution') writer.revolution(object, warn);
    else if (object.kind === 'sweep') writer.sweep(object, warn);
    else if (!isCurve(object)) throw beyond(object, 'is neither a curve, a revolution nor a sweep');
    else if (!used.has(object.id)) writer.curve(object.id);
  }
  return [{ name, chunks: writer.out.finish() }];
}

function beyond({ name }: DocumentObject, cause: string): KnotworkError {
  return new KnotworkError(
    'geometry',
    `A .swp file cannot hold ${quoted(name)}, which ${cause}. Save it as .knot, or export a mesh.`,
  );
}

class SwpWriter {
  readonly out = new TextWriter();
  private readonly names = new Set(['', '.']);
  private readonly written = new Map<ObjectId, string>();

  constructor(private readonly document: KnotDocument) {}

  /** The format has y up. A revolution that was drawn with z up is stood along y. */
  revolution(object: RevolutionObject, warn: Warn): void {
    const aboutZ = object.axis.direction[2] !== 0;
    const stand = ([x, y, z]: Vec3): Vec3 => (aboutZ ? [x, z, 0 - y] : [x, y, z]);
    const [origin, direction] = [object.axis.origin, object.axis.direction].map(stand);
    if (origin[0] || origin[2] || direction[0] || direction[2])
      throw beyond(object, 'turns about another axis than y or z');
    if (object.wall !== undefined) throw beyond(object, 'is walled or solid, and not a sheet');
    if (object.angle !== 360) throw beyond(object, 'is part of a turn');
    if (object.transform || object.flip) throw beyond(object, 'is moved or flipped');
    const { points } = curveTrack(this.document, object.profile).curve;
    if (listPoints(points).some((point) => stand(point)[2] !== 0))
      throw beyond(object, `has a profile outside the plane ${aboutZ ? 'y' : 'z'} = 0`);
    if (aboutZ) warn(`${quoted(object.name)} was turned to stand along y, as the format requires.`);
    const profile = this.curve(object.profile, aboutZ ? stand : undefined);
    this.out.line(`srev ${this.claim(object.name)} ${object.steps} ${profile}`).line();
  }

  sweep(object: SweepObject, warn: Warn): void {
    const [profile, path] = [object.profile, object.path].map((id) => curveTrack(this.document, id));
    if (object.transform || object.flip) throw beyond(object, 'is moved or flipped');
    if (object.twist !== 0 || object.scale.some((factor) => factor !== 1))
      throw beyond(object, 'is twisted or scaled');
    if (object.frames !== 'minimal' || (path.closed && !object.closeSeam))
      throw beyond(object, 'has other frames than the usual');
    if (object.caps && profile.closed && !path.closed)
      warn(`${quoted(object.name)} lost its end caps, which the format lacks.`);

    // The format's profile rides on the path by the origin of the xy-plane.
    const { pointOf, flat } = crossSectionOf(profile, object.centred);
    if (!flat) throw beyond(object, 'has a profile outside the coordinate planes');
    const inPlace = liesInXy(profile) && Math.hypot(...pointOf([0, 0, 0])) <= 1e-12 * profile.size;
    const names = [
      this.curve(object.profile, inPlace ? undefined : (point) => [...pointOf(point), 0]),
      this.curve(object.path),
    ];
    this.out.line(`gcyl ${this.claim(object.name)} ${names.join(' ')}`).line();
  }

  /** Writes a curve unless it is there already, or a copy that is laid into the xy-plane, and gives its name. */
  curve(id: ObjectId, lay?: (point: Vec3) => Vec3): string {
    const known = !lay && this.written.get(id);
    if (known) return known;
    const object = findObject(this.document, id)!;
    const track = curveTrack(this.document, id);
    const name = this.claim(object.name);
    if (!lay) this.written.set(id, name);
    if (track.circle) {
      const { centre, normal, radius } = track.circle;
      const centred = distance(lay?.(centre) ?? centre, [0, 0, 0]) <= COINCIDENT * radius;
      if (!centred || !(lay || liesInXy(track)))
        throw beyond(object, 'is a circle about another axis than z');
      this.out.line(`circ ${name} ${track.steps} ${normal[2] < 0 && !lay ? -radius : radius}`).line();
      return name;
    }
    const { curve } = track;
    if (curve.degree > 3 || curve.weights) throw beyond(object, 'is rational or of a degree above three');
    const uniform = isUniformCubic(curve);
    const controls = uniform ? listPoints(curve.points) : bezierControls(curve);
    // The format knows a closed curve only by its ends being equal.
    if (curve.closed && !uniform) controls[controls.length - 1] = controls[0];
    const points = controls.map((point) => lay?.(point) ?? point);
    const dimension = points.every(([, , z]) => z === 0) ? 2 : 3;
    this.out.line(`${uniform ? 'bsp' : 'bez'}${dimension} ${name} ${track.steps} ${points.length}`);
    for (const point of points)
      this.out.line(
        `[${point
          .slice(0, dimension)
          .map((value) => Number(value.toPrecision(14)))
          .join(' ')}]`,
      );
    this.out.line();
    return name;
  }

  /** One word that is not taken, and that starts no comment. */
  private claim(wanted: string): string {
    const stem = oneLine(wanted).replace(/\s+|^[#/]/g, '_');
    let name = stem;
    for (let count = 2; this.names.has(name); count++) name = `${stem}_${count}`;
    this.names.add(name);
    return name;
  }
}

function isUniformCubic({ degree, knots }: Curve): boolean {
  const step = knots[1] - knots[0];
  return (
    degree === 3 && step > 0 && knots.every((knot, i) => Math.abs(knot - knots[0] - i * step) < 1e-9 * step)
  );
}
