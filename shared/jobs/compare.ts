import type { Transform } from '../core/transform';
import { finePartsOf, partsOf } from '../document/derive';
import type { KnotDocument, ObjectId } from '../document/document';
import { findObject, objectsOfKind } from '../document/edit';
import { sectionParts, type Planes, type PlaneSection } from '../document/sections';
import { compareScan, registerOnto, type Comparison } from '../fit/compare/compare';
import type { Mesh } from '../mesh/mesh';
import type { JobContext } from './job';

export interface ComparisonInput {
  document: KnotDocument;
  /** Of a comparison. */
  id: ObjectId;
}

function sidesOf({ document, id }: ComparisonInput): Parameters<typeof compareScan> {
  const object = findObject(document, id, 'comparison')!;
  return [findObject(document, object.scan, 'scan')!.mesh, finePartsOf(document, [object.reference]), object];
}

/** `meshes` show the reference, unless that is a scan, which the page has already. */
function compare(subject: ComparisonInput, { progress }: JobContext): Comparison & { meshes: Mesh[] } {
  const [scan, reference, options] = sidesOf(subject);
  const scans = new Set(objectsOfKind(subject.document, 'scan').map(({ mesh }) => mesh));
  const meshes = reference.flatMap(({ mesh }) => (scans.has(mesh) ? [] : mesh));
  return { ...compareScan(scan, reference, options, progress), meshes };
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
  return { sections: sectionParts(partsOf(document, { ids, warn }), [planes], { warn, progress }), warnings };
}

export const compareJobs = { compare, register, sections };
