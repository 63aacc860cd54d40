// In version 1 a fit was loose faces, with no body and no verdict. Opening it sews those faces and judges them.
import { concerning, KnotworkError } from '../../core/errors';
import type { DocumentObject, KnotDocument } from '../../document/document';
import { findObject } from '../../document/edit';
import { joinPieces } from '../../fit/join';
import type { Fault, Fit, FittedFace, FittedModel } from '../../fit/result';
import { judge } from '../../fit/verify/judge';
import { withWarnings } from '../../fit/verify/words';
import { submesh } from '../../mesh/mesh';
import { quoted } from '../text/errors';
import { firstFitFields, type FirstFit } from './fit';
import { record, type Schema } from './geometry';
import { validate } from './schema';

/** Version 1 kept its state in these sentences. The new verdict takes the place of all three kinds. */
const RESHAPED = /^Control points were moved after the fit\./;
const FLAW = /^(Surface \d+: )?The surface (folds or wrinkles|bulges)/;
const SHORTFALL = /^Tolerance not reached: .*?%\. (.*)$/;

export function migrateVersion1(data: unknown): ReturnType<typeof validate> {
  // The checks of a document read only those fields of a fit that it had then too.
  const checked = validate(data, record<FirstFit>(firstFitFields) as Schema<Fit>);
  if ('fault' in checked) return checked;
  const { document } = checked;
  const objects = document.objects.map((object) =>
    concerning(quoted(object.name), () => migrate(object, document)),
  );
  return { document: { ...document, objects } };
}

function migrate(object: DocumentObject, document: KnotDocument): DocumentObject {
  if (object.kind !== 'fit' || !object.result) return object;
  const { faces, deviation, tolerance, outliers, warnings }: FirstFit = object.result;
  const { mesh } = findObject(document, object.scan, 'scan')!;
  const { model, faults } = sewn(faces, tolerance);
  const unturned = model.faces.every((face, k) => face === faces[k]);
  const scan = object.region ? submesh(mesh, object.region) : mesh;
  const verdict = judge(
    scan,
    model,
    { ...object.options, tolerance },
    { outliers, measuring: unturned ? () => deviation : undefined },
  );
  const notes = warnings.filter((warning) => ![RESHAPED, FLAW, SHORTFALL].some((kind) => kind.test(warning)));
  const reshaped = warnings.some((warning) => RESHAPED.test(warning));
  const shortfall = warnings.map((warning) => SHORTFALL.exec(warning)?.[1]).find(Boolean);
  return {
    ...object,
    result: withWarnings(
      {
        ...model,
        ...verdict,
        ...(faults && { sound: false, faults: [...verdict.faults, ...faults] }),
        reshaped,
        notes,
      },
      object.options.within,
      shortfall,
    ),
  };
}

/** Version 1 never checked a trim. One that bounds no face must not keep the whole document from opening. */
function sewn(faces: FittedFace[], tolerance: number | null): { model: FittedModel; faults?: Fault[] } {
  try {
    return { model: joinPieces([{ faces }], tolerance) };
  } catch (error) {
    if (!(error instanceof KnotworkError && error.kind === 'geometry')) throw error;
    const { body } = joinPieces([{ faces: faces.map((face) => ({ ...face, trim: undefined })) }], tolerance);
    return {
      model: { faces, body },
      faults: [{ kind: 'invalid', detail: `${error.message} It is exported untrimmed.` }],
    };
  }
}
