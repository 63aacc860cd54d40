import type { Format } from './format';
import { textStart } from './text/decode';
import { readLegacyVtk } from './vtk/legacy';
import { readXmlVtk } from './vtk/xml';

export const vtk: Format = {
  id: 'vtk',
  label: 'VTK',
  extensions: ['vtk'],
  recognize: (bytes) => /^\s*#\s*vtk\s+DataFile/i.test(textStart(bytes)),
  read: readLegacyVtk,
};

export const vtp: Format = {
  id: 'vtp',
  label: 'VTK in XML',
  extensions: ['vtp', 'vtu'],
  recognize: (bytes) => /^\s*<[^]*(?<=<)VTKFile\s/.test(textStart(bytes)),
  read: readXmlVtk,
};
