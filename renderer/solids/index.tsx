// Adds Thicken and Cap to a workspace that shows the document. While a solid is selected, it has the panel.
import { Box, Layers2, PanelTopClose } from 'lucide-preact';
import { flattenPoints } from '../../shared/core/vector';
import { formatNumber } from '../../shared/core/words';
import type { SolidObject } from '../../shared/document/document';
import { objectsOfKind } from '../../shared/document/edit';
import type { Solid } from '../../shared/fit/solid';
import { faultTitle } from '../../shared/fit/verify/words';
import { doc } from '../app/store';
import type { Command, Workspace } from '../app/workspace';
import { memoized } from '../inspect/derived';
import { specimenOf } from '../inspect/specimens';
import type { Drawable } from '../viewport/scene';
import { SolidPanel } from './SolidPanel';
import {
  keepSolidsMade,
  makeSolidOf,
  mayBeOpen,
  selectedSolid,
  sheetInHand,
  stateOf,
  usualThickness,
} from './state';

const COMMANDS: Command[] = [
  {
    id: 'solid.thicken',
    title: 'Thicken',
    group: 'solid',
    icon: Layers2,
    toolbar: 'Thicken',
    keys: ['Shift+T'],
    enabled: () => sheetInHand.value !== undefined,
    run: () =>
      makeSolidOf('Thicken', sheetInHand.value!, {
        cap: false,
        thickness: usualThickness(sheetInHand.value!),
      }),
  },
  {
    id: 'solid.cap',
    title: 'Cap the openings',
    group: 'solid',
    icon: PanelTopClose,
    keys: ['Shift+C'],
    enabled: () => sheetInHand.value !== undefined && mayBeOpen(sheetInHand.value),
    run: () => makeSolidOf('Cap', sheetInHand.value!, { cap: true }),
  },
];

keepSolidsMade();

export function withSolids(workspace: Workspace): Workspace {
  const { Properties, Footer } = workspace;
  return {
    ...workspace,
    commands: [...workspace.commands, ...COMMANDS],
    scene() {
      const scene = workspace.scene();
      const solids = objectsOfKind(doc.value, 'solid').filter(({ visible }) => visible);
      return { ...scene, drawables: [...scene.drawables, ...solids.flatMap(solidDrawables)] };
    },
    Properties: () => (selectedSolid.value ? <SolidPanel object={selectedSolid.value} /> : <Properties />),
    Footer: () => (Footer && !selectedSolid.value ? <Footer /> : null),
    status: () => selectedSolid.value?.name ?? workspace.status?.() ?? '',
    iconOf: (object) => (object.kind === 'solid' ? Box : workspace.iconOf?.(object)),
  };
}

function solidDrawables(object: SolidObject): Drawable[] {
  const surfaces = specimenOf(object).map(({ survey: { mesh } }): Drawable => {
    return { kind: 'mesh', id: `surface ${object.id}`, layer: 'geometry', mesh, color: object.color };
  });
  const isMarked = object === selectedSolid.value && stateOf(object).kind === 'made';
  return [...surfaces, ...(isMarked ? marksOf(object.made!.solid) : [])];
}

/** The marks show through the solid, since a place is as likely to be inside it. */
const marksOf = memoized(({ faults, thin, thick }: Solid): Drawable[] => {
  const troubles = [
    ...faults.flatMap((fault) => (fault.point ? [{ point: fault.point, text: faultTitle(fault) }] : [])),
    ...thin.map(({ point, thickness }) => ({ point, text: formatNumber(thickness) })),
  ];
  const dots = { kind: 'points', guide: true, onTop: true } as const;
  const positionsOf = (places: Pick<(typeof troubles)[number], 'point'>[]): Float64Array =>
    flattenPoints(places.map(({ point }) => point));
  return [
    { ...dots, id: 'thick places', positions: positionsOf(thick), color: 'selected', size: 6 },
    { ...dots, id: 'solid faults', positions: positionsOf(troubles), color: 'warning', size: 11 },
    ...troubles.map(({ point, text }, k): Drawable => {
      return {
        kind: 'label',
        id: `solid fault ${k}`,
        position: point,
        text,
        color: 'ink',
        guide: true,
        onTop: true,
      };
    }),
  ];
});
