import { basename } from 'node:path';
import type { Command } from 'commander';
import { concerning, KnotworkError, type Warn } from '../../shared/core/errors';
import { inUnits, withUnit } from '../../shared/core/sentences';
import type { Units } from '../../shared/core/units';
import { distance, dot, normalize, type Vec3 } from '../../shared/core/vector';
import { formatNumber, plural } from '../../shared/core/words';
import { partsOf } from '../../shared/document/derive';
import { EMPTY_DOCUMENT } from '../../shared/document/document';
import {
  addSections,
  netArea,
  planeName,
  sectionParts,
  type Planes,
  type PlaneSection,
} from '../../shared/document/sections';
import { documentFrom, exportOf } from '../../shared/formats/contents';
import { stemOf } from '../../shared/formats/table';
import type { CuttingPlane } from '../../shared/mesh/section';
import { parseDirection, parsePlane, parsePositive, repeatable } from './arguments';
import { defineCommand, printReport, withProgress, writeOutputs, type CommonOptions } from './common';
import { addTableOptions, openInput, type TableOptions } from './transfer';

interface SectionOptions extends CommonOptions, TableOptions {
  plane?: CuttingPlane[];
  axis?: Vec3;
  every?: number;
  tolerance?: number;
}

export function addSectionCommand(program: Command): void {
  const command = defineCommand(
    program,
    'section <file>',
    'Cut a scan or a model with planes, and fit a curve to each outline',
    'knotwork section resources/examples/vase.knot --axis y --every 20 -o sections.dxf',
  )
    .option('--plane <plane>', 'cut at z=12.5, or at X,Y,Z=D; may be repeated', repeatable(parsePlane))
    .option('--axis <x|y|z|X,Y,Z>', 'the direction of a stack of planes (default: z)', parseDirection)
    .option('--every <length>', 'cut at each multiple of this along the axis', parsePositive)
    .option(
      '--tolerance <length>',
      'how far a curve may lie from its outline (default: by their sizes)',
      parsePositive,
    );
  addTableOptions(command).action(section);
}

async function section(path: string, options: SectionOptions): Promise<void> {
  const { columns, table, tolerance } = options;
  const stacks = stacksOf(options);
  const opened = await openInput(path, { columns, table });
  const warnings = [...opened.warnings];
  const warn: Warn = (sentence) => warnings.push(sentence);
  const source = documentFrom(opened, stemOf(basename(path)));
  const units = options.units ?? source.units;
  const sections = concerning(basename(path), () => {
    const parts = partsOf(source, { warn });
    const settings = { tolerance, warn: (sentence: string) => warn(withUnit(sentence, units)) };
    return inUnits(units, () =>
      withProgress((progress) => sectionParts(parts, stacks, { ...settings, progress })),
    );
  });

  const missed = sections.filter(({ curves }) => curves.length === 0);
  if (missed.length === sections.length) {
    const cause = 'No plane cuts it. "knotwork info" gives its bounds.';
    if (options.output) throw new KnotworkError('geometry', `${basename(path)}: ${cause}`);
    warn(cause);
  } else for (const empty of missed) warn(`The plane ${planeName(empty)} cuts nothing.`);
  const { document } = addSections({ ...EMPTY_DOCUMENT, units, view: { up: source.view.up } }, sections);
  warnings.push(...writeOutputs(options.output, exportOf(document), opened.inputs));

  const reported = sections.map((each) => ({
    position: each.position,
    normal: each.normal,
    area: netArea(each),
    curves: each.curves.map(({ shape, ...figures }) => ({
      closed: shape.closed,
      ...figures,
      control: shape.points.length,
    })),
  }));
  printReport(options, { sections: reported, units, warnings }, [
    `${basename(path)}: ${plural(sections.length, 'section')}`,
    ...sections.flatMap((each) => describeSection(each, units)),
  ]);
}

/** Planes that have one direction are one stack. */
function stacksOf({ plane = [], axis, every }: SectionOptions): Planes[] {
  if (axis && !every)
    throw new KnotworkError('usage', '--axis needs --every, the distance between the planes.');
  if (plane.length === 0 && !every)
    throw new KnotworkError('usage', 'Say where to cut: with --plane z=12.5, or with --axis z --every 10.');
  if (axis?.every((x) => x === 0)) throw new KnotworkError('usage', 'The axis cannot be 0,0,0.');
  const stacks: Planes[] = [];
  if (every) stacks.push({ normal: normalize(axis ?? [0, 0, 1]), positions: [], every });
  for (const { point, normal } of plane) {
    const position = Number(dot(point, normal).toPrecision(15));
    const stack = stacks.find((other) => distance(other.normal, normal) < 1e-12);
    if (stack) stack.positions.push(position);
    else stacks.push({ normal, positions: [position] });
  }
  return stacks;
}

function describeSection(each: PlaneSection, units: Units): string[] {
  return each.curves.map(({ length, area, hole }) => {
    const kind = area === undefined ? 'open' : hole ? 'hole' : 'closed';
    const enclosed = area === undefined ? '' : `, area ${formatNumber(area, 5)} ${units}²`;
    return `${planeName(each)}: ${kind}, length ${formatNumber(length, 5)} ${units}${enclosed}`;
  });
}
