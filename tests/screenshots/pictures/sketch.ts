import { BRACKET, withDrawing } from '../../support/drawing';
import { DUCT } from '../../support/duct';

/** A picture of a walk, as it stands after the step of this name. */
const after = (walk, last) => async (app) => {
  const names = Object.keys(walk);
  for (const name of names.slice(0, names.indexOf(last) + 1)) await walk[name](withDrawing(app));
};

export const pictures = {
  'bracket-typing': after(BRACKET, 'outline'),
  'bracket-extruded': after(BRACKET, 'extrude'),
  'duct-sections': after(DUCT, 'cut'),
  'duct-loft': after(DUCT, 'edit'),
  'duct-deviation': after(DUCT, 'compare'),
};
