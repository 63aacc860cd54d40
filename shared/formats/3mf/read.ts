import { concerning, KnotworkError, type Warn } from '../../core/errors';
import type { Units } from '../../core/units';
import { plural } from '../../core/words';
import { compose, scaling } from '../../core/transform';
import type { Mesh } from '../../mesh/mesh';
import type { Contents, ReadContext, SourceFile } from '../format';
import { newAllowance } from '../packed/deflate';
import { isZip, listZip } from '../packed/zip';
import { placeMeshes, type Instance } from '../placed';
import { decodeText } from '../text/decode';
import { quoted } from '../text/errors';
import { unescapeAddress } from '../text/names';
import { walkXml } from '../text/xml';
import { readModel, type Model, type Reference } from './model';
import { readAids, SLICER_SETTINGS } from './slicers';

/** Each unit of 3MF as a label, and a factor for the two that have none of their own. */
const UNITS = new Map<string, [Units, number]>([
  ['micron', ['mm', 0.001]],
  ['millimeter', ['mm', 1]],
  ['centimeter', ['cm', 1]],
  ['meter', ['m', 1]],
  ['inch', ['in', 1]],
  ['foot', ['in', 12]],
]);

export function holdsModel(bytes: Uint8Array): boolean {
  return isZip(bytes) && listZip(bytes).some(({ path }) => /^3D\/[^/]*\.model$/i.test(path));
}

/** Everything that the build places, as one mesh. */
export function read3mf(
  { bytes }: SourceFile,
  warn: Warn,
  { allow = newAllowance() }: ReadContext,
): Contents {
  if (!isZip(bytes)) throw new KnotworkError('format', 'This is not a 3MF file, which is a ZIP archive.');
  const entries = new Map(listZip(bytes).map((entry) => [keyOf(entry.path), entry]));
  const parsed = <T>(path: string, parse: (text: string) => T): T | undefined => {
    const entry = entries.get(keyOf(path));
    return entry && concerning(quoted(entry.path), () => parse(decodeText(entry.unpack(allow))));
  };
  const models = new Map<string, Model>();
  const modelAt = (path: string): Model => {
    const model = models.get(keyOf(path)) ?? parsed(path, readModel);
    if (!model) throw new KnotworkError('format', `The archive lacks its model ${quoted(path)}.`);
    models.set(keyOf(path), model);
    return model;
  };

  const rootPath = parsed('_rels/.rels', startPart) ?? '3D/3dmodel.model';
  const root = modelAt(rootPath);
  const [units, factor] = UNITS.get(root.unit) ?? [];
  if (!factor) throw new KnotworkError('format', `${quoted(root.unit)} is not a unit of 3MF.`);
  if (factor !== 1)
    warn(`The file's unit is the ${root.unit}, so its coordinates were converted to ${units}.`);
  if (root.build.length === 0) {
    throw new KnotworkError(
      'format',
      'It places no object. If it is a sliced plate, save the project instead.',
    );
  }

  const aids = SLICER_SETTINGS.flatMap((path) => parsed(path, readAids) ?? []);
  const leftOut = new Set<object>();
  const instanceOf = (reference: Reference, holder: string): Instance<[string, string]> => [
    [reference.path ?? holder, reference.id],
    reference.transform,
  ];
  const scan = placeMeshes(
    root.build.map((item) =>
      instanceOf(
        { ...item, transform: compose(scaling([factor, factor, factor]), item.transform) },
        rootPath,
      ),
    ),
    ([path, id]) => {
      const object = modelAt(path).objects.get(id);
      if (!object)
        throw new KnotworkError('format', `There is no object ${quoted(id)}. The file is damaged.`);
      if (object.type.endsWith('support')) {
        leftOut.add(object);
        return { meshes: [], children: [] };
      }
      const own = modelAt(path) === root ? aids.filter((aid) => aid.object === id) : [];
      for (const aid of own) leftOut.add(aid);
      const runs = own.filter((aid) => 'first' in aid);
      const printed = object.components.filter(
        (part) => !own.some((aid) => 'component' in aid && aid.component === part.id),
      );
      return {
        meshes: object.mesh
          ? [withoutRuns(object.mesh, runs)].filter(({ triangles }) => triangles.length > 0)
          : [],
        children: printed.map((component) => instanceOf(component, path)),
      };
    },
    warn,
  );
  if (leftOut.size > 0)
    warn(`Left out ${plural(leftOut.size, 'part')} for the slicer: supports, modifiers or negative volumes.`);
  if ([...models.values()].some(({ isExtended }) => isExtended))
    warn('Left out beams, slices, displacements or Boolean shapes: only plain meshes are read.');
  return { ...scan, units };
}

/** The names of parts are addresses, in which case does not count and any sign may be escaped. */
function keyOf(path: string): string {
  return unescapeAddress(path).replace(/^\/+/, '').toLowerCase();
}

function startPart(relationships: string): string | undefined {
  let path: string | undefined;
  walkXml(relationships, {
    open(_, { Type, Target }) {
      if (Type?.endsWith('/3dmodel')) path ??= Target;
    },
  });
  return path;
}

function withoutRuns(mesh: Mesh, runs: { first: number; last: number }[]): Mesh {
  if (runs.length === 0) return mesh;
  const isKept = (corner: number): boolean =>
    !runs.some(({ first, last }) => corner >= 3 * first && corner < 3 * (last + 1));
  return { ...mesh, triangles: mesh.triangles.filter((_, corner) => isKept(corner)) };
}
