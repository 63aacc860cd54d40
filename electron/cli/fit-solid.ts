// What --cap and --thicken add to the fit of one scan.
import { OFFSET_TOLERANCE } from '../../shared/construct/offset';
import type { Progress } from '../../shared/core/progress';
import type { KnotDocument } from '../../shared/document/document';
import { findObject, objectsOfKind, updateObject } from '../../shared/document/edit';
import { addSolid, withSolidMade } from '../../shared/document/solid';
import type { Fit } from '../../shared/fit/result';
import { verdictOfSolid, type Solid } from '../../shared/fit/solid';

/** The document of a fit, with the solid that is asked for. That takes the fit's name, since it is what gets exported. */
export function closeFit(
  fitted: KnotDocument,
  { cap = false, thicken }: { cap?: boolean; thicken?: number },
  progress?: Progress,
): { document: KnotDocument; solid?: Solid } {
  if (!cap && thicken === undefined) return { document: fitted };
  const [{ id: fit, name }] = objectsOfKind(fitted, 'fit');
  const renamed = updateObject(fitted, fit, { name: `${name} fit` });
  const added = addSolid(renamed, fit, { cap, ...(thicken && { thickness: thicken }) });
  const document = withSolidMade(updateObject(added.document, added.id, { name }), added.id, progress);
  return { document, solid: findObject(document, added.id, 'solid')!.made!.solid };
}

/** A fit with the faces, bodies and verdict of its solid. Each body has the shape of the part that it is made of. */
export function exportedSolid(fit: Fit, solid: Solid): Fit {
  const shapes = new Map(fit.faces.map(({ surface, shape }) => [surface, shape]));
  const faces = solid.faces.map((face) => ({ ...face, shape: fit.faces[0].shape }));
  solid.bodies.forEach(({ surfaces }, k) => {
    // A cap may have bent every face of a part. The bodies are still in the parts' order.
    const shape =
      surfaces.map((each) => shapes.get(faces[each].surface)).find(Boolean) ??
      fit.faces[fit.bodies[k]?.surfaces[0] ?? 0].shape;
    for (const each of surfaces) faces[each].shape = shape;
  });
  return { ...fit, faces, body: solid.body, bodies: solid.bodies, ...verdictOfSolid(solid, fit) };
}

export const wallReport = ({ thin, thick }: Solid, thickness: number): object => ({
  thickness,
  tolerance: OFFSET_TOLERANCE * Math.abs(thickness),
  thin,
  thick,
});
