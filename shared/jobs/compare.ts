import { inUnits } from '../core/sentences';
import type { Transform } from '../core/transform';
import { finePartsOf, partsOf } from '../document/derive';
import type { KnotDocument, ObjectId } from '../document/document';
import { findObject, objectsOfKind } from '../document/edit';
import { sectionParts, type Planes, type PlaneSection } from '../document/sections';
import { deviationsFrom, registerOnto, type Deviations, type ReferencePart } from '../fit/compare/compare';
import type { Mesh } from '../mesh/mesh';
import type { JobContext } from './job';

export interface ComparisonInput {
  document: KnotDocument;
  /** Of a comparison. */
  id: ObjectId;
}

function sidesOf({ document, id }: ComparisonInput): [scan: Mesh, reference: ReferencePart[]] {
  const object = findObject(document, id, 'comparison')!;
  return [findObject(document, object.scan, 'scan')!.mesh, finePartsOf(document, [object.reference])];
}

/** `meshes` show the reference, unless that is a scan, which the page has already. */
function compare(subject: ComparisonInput, { progress }: JobContext): Deviations & { meshes: Mesh[] } {
  const [scan, reference] = sidesOf(subject);
  const scans = new Set(objectsOfKind(subject.document, 'scan').map(({ mesh }) => mesh));
  const meshes = reference.flatMap(({ mesh }) => (scans.has(mesh) ? [] : mesh));
  return { ...deviationsFrom(scan, reference, false, progress), meshes };
}

function register(subject: ComparisonInput, { progress }: JobContext): Transform {
  const [scan, reference] = sidesOf(subject);
  return registerOnto(scan, reference, progress);
}

function sections(
  { document, ids, planes }: { document: KnotDocument; ids: ObjectId[]; planes: Planes },
  { progress }: JobContext,
): { sections: PlaneSection[]; warnings: string[] } {
  const warnings: string[] = [];
  const warn = (sentence: string): void => void warnings.push(sentence);
  const parts = partsOf(document, { ids, warn });
  return {
    sections: inUnits(document.units, () => sectionParts(parts, [planes], { warn, progress })),
    warnings,
  };
}

export const compareJobs = { compare, register, sections };
