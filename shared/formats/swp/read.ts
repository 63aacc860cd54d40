import { KnotworkError, type Warn } from '../../core/errors';
import type { Vec3 } from '../../core/vector';
import { plural } from '../../core/words';
import { checkBuildSize } from '../../document/build';
import {
  EMPTY_DOCUMENT,
  type DocumentObject,
  type KnotDocument,
  type ObjectId,
} from '../../document/document';
import { namer } from '../../document/edit';
import { trackOf, type Shape } from '../../document/shape';
import { DEFAULT_REVOLUTION } from '../../construct/revolution';
import { DEFAULT_SWEEP } from '../../construct/sweep';
import { joinedCubics, liesInXy, uniformCubic } from '../course/curves';
import { Tokens } from '../course/tokens';
import type { Contents, SourceFile } from '../format';
import { lineError, quoted } from '../text/errors';

const KEYWORDS = ['bez2', 'bez3', 'bsp2', 'bsp3', 'circ', 'srev', 'gcyl'];
const NAME = /\S+/y;
const ANONYMOUS = '.';

export function readSwp({ bytes }: SourceFile, warn: Warn): Contents {
  const tokens = new Tokens(bytes);
  const objects: DocumentObject[] = [];
  const named = new Map<string, DocumentObject>();
  while (tokens.peek()) {
    const keyword = readKeyword(tokens);
    const name = tokens.next(NAME);
    if (named.has(name)) throw lineError(tokens.line, `The name ${quoted(name)} is used twice.`);
    const object = readObject(tokens, keyword, { id: objects.length + 1, name, visible: true }, named);
    tokens.limit('objects', objects.push(object));
    if (name !== ANONYMOUS) named.set(name, object);
  }
  if (objects.length === 0) throw new KnotworkError('format', 'The file holds no curves or surfaces.');
  tokens.report(warn);

  const unique = namer(objects);
  const document: KnotDocument = {
    ...EMPTY_DOCUMENT,
    objects: objects.map((object) =>
      object.name === ANONYMOUS ? { ...object, name: unique(object.kind) } : object,
    ),
    view: { up: 'y' },
  };
  checkBuildSize(document);
  return { kind: 'document', document };
}

function readKeyword(tokens: Tokens): string {
  const surplus = tokens.atPoint;
  const word = tokens.next();
  if (KEYWORDS.includes(word.toLowerCase())) return word.toLowerCase();
  throw lineError(
    tokens.line,
    surplus
      ? 'The curve has more points than its count says.'
      : `Unknown keyword ${quoted(word)}. The format has ${KEYWORDS.join(', ')}.`,
  );
}

function readObject(
  tokens: Tokens,
  keyword: string,
  base: Pick<DocumentObject, 'id' | 'name' | 'visible'>,
  named: Map<string, DocumentObject>,
): DocumentObject {
  const curve = (role: 'profile' | 'path'): ObjectId => {
    const name = tokens.next(NAME);
    const found = named.get(name);
    if (found?.kind !== 'curve') throw tokens.unexpected(name, `the name of an earlier curve as the ${role}`);
    if (role === 'profile' && !liesInXy(trackOf(found.shape, 1))) {
      throw lineError(tokens.line, `The profile ${quoted(name)} is not flat. Use bez2, bsp2 or circ.`);
    }
    return found.id;
  };
  if (keyword === 'gcyl') {
    const [profile, path] = [curve('profile'), curve('path')];
    return { ...base, kind: 'sweep', profile, path, ...DEFAULT_SWEEP, centred: false, caps: false };
  }
  const steps = tokens.whole('the number of steps', 1, 'steps');
  if (keyword === 'srev')
    return { ...base, kind: 'revolution', profile: curve('profile'), ...DEFAULT_REVOLUTION, steps };
  return { ...base, kind: 'curve', shape: readShape(tokens, keyword), steps };
}

function readShape(tokens: Tokens, keyword: string): Shape {
  if (keyword === 'circ') {
    const radius = tokens.number('the radius');
    // With a negative radius the course's frames point away from the centre, as on a clockwise circle.
    return {
      type: 'circle',
      centre: [0, 0, 0],
      normal: [0, 0, radius < 0 ? -1 : 1],
      radius: Math.abs(radius),
    };
  }
  const count = tokens.whole('the number of points', 4, 'curvePoints');
  const { line } = tokens;
  const bezier = keyword.startsWith('bez');
  if (bezier && count % 3 !== 1)
    throw lineError(line, `Cubic Bézier pieces take 4, 7, 10, … points, not ${count}.`);
  const points: Vec3[] = [];
  while (points.length < count) {
    if (!tokens.atPoint && !tokens.atNumber) {
      throw lineError(line, `The count says ${plural(count, 'point')}, but the curve has ${points.length}.`);
    }
    points.push(tokens.point(keyword.endsWith('2') ? 2 : 3));
  }
  return bezier ? joinedCubics(points) : uniformCubic(points);
}
