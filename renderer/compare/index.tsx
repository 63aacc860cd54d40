// Adds comparisons to a workspace that shows the document. While one is selected, it has the view and the panels.
import { Crosshair, FileText, GitCompareArrows } from 'lucide-preact';
import type { ComparisonObject } from '../../shared/document/document';
import { comparisonHtml } from '../../shared/formats/report';
import { doc, select } from '../app/store';
import type { Command, Workspace } from '../app/workspace';
import { saveHtmlReport } from '../inspect/report';
import { scanLike } from '../viewport/scan';
import type { Legend, Scene } from '../viewport/scene';
import { ComparisonPanel, ComparisonResults } from './ComparisonPanel';
import {
  addComparison,
  canRegister,
  comparedScan,
  outcomeOf,
  referenceOf,
  registerComparison,
  scaleLimitOf,
  scanSize,
  shownComparison,
} from './state';

const COMMANDS: Command[] = [
  {
    id: 'compare.add',
    title: 'Compare with a scan or a model',
    group: 'compare',
    icon: GitCompareArrows,
    toolbar: 'Compare',
    enabled: () => !shownComparison.value && doc.value.objects.some(({ kind }) => kind === 'scan'),
    run: addComparison,
  },
  {
    id: 'compare.register',
    title: 'Register the scan to its reference',
    group: 'compare',
    icon: Crosshair,
    enabled: () => shownComparison.value !== undefined && canRegister(shownComparison.value),
    run: () => shownComparison.value && registerComparison(shownComparison.value),
  },
  {
    id: 'compare.report',
    title: 'Save comparison report…',
    menu: 'File',
    group: 'export',
    icon: FileText,
    enabled() {
      const outcome = shownComparison.value && outcomeOf(shownComparison.value);
      return Boolean(outcome?.current && outcome.result);
    },
    run: () => shownComparison.value && saveReportOf(shownComparison.value),
  },
];

/** A tool of the workspace works on what a comparison hides, so to take one leaves the comparison. */
function leavingComparison(command: Command): Command {
  if (!command.toolbar || !command.checked) return command;
  return {
    ...command,
    run() {
      if (shownComparison.peek()) select([]);
      return command.run();
    },
  };
}

export function withComparisons(workspace: Workspace): Workspace {
  const { Properties, Footer } = workspace;
  return {
    ...workspace,
    commands: [...workspace.commands.map(leavingComparison), ...COMMANDS],
    scene: () => (shownComparison.value ? sceneOf(shownComparison.value) : workspace.scene()),
    tool: () => (shownComparison.value ? undefined : workspace.tool?.()),
    Properties: () =>
      shownComparison.value ? <ComparisonPanel comparison={shownComparison.value} /> : <Properties />,
    Footer: () =>
      shownComparison.value ? (
        <ComparisonResults comparison={shownComparison.value} />
      ) : Footer ? (
        <Footer />
      ) : null,
    status: () => shownComparison.value?.name ?? workspace.status?.() ?? '',
    iconOf: (object) => (object.kind === 'comparison' ? GitCompareArrows : workspace.iconOf?.(object)),
  };
}

/** The scan wears the map. The reference is pushed behind it, and shows where the scan has nothing. */
function sceneOf(comparison: ComparisonObject): Scene {
  const [scan, reference] = [comparedScan(comparison), referenceOf(comparison)];
  const { result, current } = outcomeOf(comparison);
  const values = current && result?.deviation.distances;
  const limit = result && scaleLimitOf(result);
  const legend: Legend | undefined = limit
    ? { title: `Deviation (${doc.value.units})`, map: 'diverging', range: [-limit, limit] }
    : undefined;
  const size = scanSize(comparison);
  const lift = -Math.min(0.2 * size, 0.01 * size + 2 * (result?.deviation.summary.max ?? 0));
  const meshes = reference.kind === 'scan' ? [reference.mesh] : (result?.meshes ?? []);
  return {
    drawables: [
      scanLike(`scan ${scan.id}`, scan.mesh, {
        color: 'scan',
        scalars: legend && values ? { ...legend, values } : undefined,
      }),
      ...meshes.map((mesh, k) => ({
        ...scanLike(`surface ${reference.id} ${k}`, mesh, { color: 'surface', lift }),
        layer: 'geometry' as const,
      })),
    ],
    legend,
    hint: 'X hides the scan · Z hides the reference · Esc goes back',
  };
}

function saveReportOf(comparison: ComparisonObject): Promise<void> | undefined {
  const [{ result }, scan, reference] = [
    outcomeOf(comparison),
    comparedScan(comparison),
    referenceOf(comparison),
  ];
  return (
    result &&
    saveHtmlReport(comparison.name, (picture) =>
      comparisonHtml({
        name: comparison.name,
        scan,
        reference: reference.kind === 'scan' ? (reference.source ?? reference.name) : reference.name,
        comparison: result,
        within: comparison.within,
        units: doc.peek().units,
        limit: scaleLimitOf(result),
        picture,
      }),
    )
  );
}
