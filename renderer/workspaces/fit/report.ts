import type { FitObject } from '../../../shared/document/document';
import { reportHtml } from '../../../shared/formats/report';
import { extensionOf, MESH_EXTENSIONS } from '../../../shared/formats/table';
import { safeStem } from '../../app/exporting';
import { notify } from '../../app/notices';
import { exportTo } from '../../app/saving';
import { doc } from '../../app/store';
import { host } from '../../host/host';
import { saveHtmlReport } from '../../inspect/report';
import { deviationLegend, deviationLimit } from './scene';
import { scanOf, targetOf } from './state';

/** PLY holds the coordinates as doubles, so the file fits exactly as the window's data do. */
const pointsFile = (fit: FitObject): string => `${safeStem(fit.name)}-points.ply`;

function aboutFile(source: string | undefined): string | undefined {
  if (!source)
    return 'To get that file, select this fit in Knotwork and choose File, Export the fitted points.';
  if ([...MESH_EXTENSIONS, 'pcd'].includes(extensionOf(source))) return undefined;
  return 'If other columns than the suggested ones were picked when the file was opened, name them with --columns.';
}

export async function saveReport(fit: FitObject): Promise<void> {
  const { name, options, result } = fit;
  const source = fit.region ? undefined : scanOf(fit).source;
  if (!result) return;
  await saveHtmlReport(name, (picture) =>
    reportHtml({
      name,
      file: source ?? pointsFile(fit),
      aboutFile: aboutFile(source),
      scan: targetOf(fit),
      options,
      fit: result,
      units: doc.peek().units,
      limit: deviationLegend.peek()?.range[1] ?? deviationLimit(fit, result),
      picture,
    }),
  );
}

/** Writes the part of the scan that a fit is fitted to, for the command line or another program. */
export async function exportPoints(fit: FitObject): Promise<void> {
  const target = await host.chooseTarget(pointsFile(fit), { name: 'PLY mesh', extensions: ['ply'] });
  if (!target) return;
  const subject = { units: doc.peek().units, parts: [{ name: fit.name, mesh: targetOf(fit) }] };
  if (await exportTo(target, 'write', { subject, settings: {} })) notify('info', `Exported ${target.name}.`);
}
