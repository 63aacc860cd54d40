// Slicers keep modifiers, negative volumes and support blockers as ordinary meshes, and say so only in their own settings.
import { walkXml } from '../text/xml';

export const SLICER_SETTINGS = ['Metadata/model_settings.config', 'Metadata/Slic3r_PE_model.config'];

/** A piece of an object that is not printed: a component (Bambu Studio, OrcaSlicer) or a run of triangles (PrusaSlicer). */
export type Aid = { object: string } & ({ component: string } | { first: number; last: number });

export function readAids(settings: string): Aid[] {
  const aids: Aid[] = [];
  let object = '';
  let volume: Aid | undefined;
  walkXml(settings, {
    open(name, { id = '', subtype = 'normal_part', firstid, lastid, key, value }, parents) {
      if (name === 'object') object = id;
      else if (name === 'part' && subtype !== 'normal_part') aids.push({ object, component: id });
      else if (name === 'volume') volume = { object, first: Number(firstid), last: Number(lastid) };
      else if (volume && parents.at(-1) === 'volume') {
        if (!(key === 'volume_type' ? value !== 'ModelPart' : key === 'modifier' && value === '1')) return;
        aids.push(volume);
        volume = undefined;
      }
    },
  });
  return aids;
}
