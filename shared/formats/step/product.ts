// What surrounds the geometry in AP214: the product, its units and its colour.
import { MILLIMETRES, type Units } from '../../core/units';
import type { Vec3 } from '../../core/vector';
import { real } from '../text/reals';
import { text, UNNAMED, type Entity, type ExchangeFile } from './exchange';

const PREFIXES = { mm: '.MILLI.', cm: '.CENTI.', m: '$' };

/** The space that shapes lie in: its units, and the distance below which two points are one. */
export function addContext(file: ExchangeFile, units: Units, tolerance: number): string {
  const unit = (kind: string, prefix: string, name: string): string =>
    file.addComplex([`${kind}_UNIT`], ['NAMED_UNIT', '*'], ['SI_UNIT', prefix, name]);
  const metric = unit('LENGTH', PREFIXES[units === 'in' ? 'mm' : units], '.METRE.');
  const length =
    units === 'in'
      ? file.addComplex(
          [
            'CONVERSION_BASED_UNIT',
            text('INCH'),
            file.add('LENGTH_MEASURE_WITH_UNIT', measure(MILLIMETRES.in), metric),
          ],
          ['LENGTH_UNIT'],
          ['NAMED_UNIT', file.add('DIMENSIONAL_EXPONENTS', ...[1, 0, 0, 0, 0, 0, 0].map(real))],
        )
      : metric;
  const angles = [unit('PLANE_ANGLE', '$', '.RADIAN.'), unit('SOLID_ANGLE', '$', '.STERADIAN.')];
  const uncertainty = file.add(
    'UNCERTAINTY_MEASURE_WITH_UNIT',
    measure(tolerance),
    length,
    text('distance_accuracy_value'),
    text('the greatest gap between things that meet'),
  );
  return file.addComplex(
    ['GEOMETRIC_REPRESENTATION_CONTEXT', '3'],
    ['GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT', [uncertainty]],
    ['GLOBAL_UNIT_ASSIGNED_CONTEXT', [length, ...angles]],
    ['REPRESENTATION_CONTEXT', text('model'), text('3D')],
  );
}

const measure = (length: number): string => `LENGTH_MEASURE(${real(length)})`;

/** Starts the products of a file. The function that it returns adds one, with `shape` as its representation. */
export function productsIn(file: ExchangeFile): (name: string, shape: string) => void {
  const application = file.add(
    'APPLICATION_CONTEXT',
    text('core data for automotive mechanical design processes'),
  );
  const protocol = [text('international standard'), text('automotive_design'), '2000'];
  file.add('APPLICATION_PROTOCOL_DEFINITION', ...protocol, application);
  const discipline = file.add('PRODUCT_CONTEXT', UNNAMED, application, text('mechanical'));
  const stage = file.add('PRODUCT_DEFINITION_CONTEXT', text('part definition'), application, text('design'));
  return (name, shape) => {
    const product = file.add('PRODUCT', name, name, UNNAMED, [discipline]);
    file.add('PRODUCT_RELATED_PRODUCT_CATEGORY', text('part'), '$', [product]);
    const version = file.add('PRODUCT_DEFINITION_FORMATION', UNNAMED, UNNAMED, product);
    const definition = file.add('PRODUCT_DEFINITION', text('design'), UNNAMED, version, stage);
    const property = file.add('PRODUCT_DEFINITION_SHAPE', UNNAMED, UNNAMED, definition);
    file.add('SHAPE_DEFINITION_REPRESENTATION', property, shape);
  };
}

export function addColor(file: ExchangeFile, color: Vec3, items: string[], context: string): void {
  const wrappers: ((inner: string) => Entity)[] = [
    (inner) => ['FILL_AREA_STYLE_COLOUR', UNNAMED, inner],
    (inner) => ['FILL_AREA_STYLE', UNNAMED, [inner]],
    (inner) => ['SURFACE_STYLE_FILL_AREA', inner],
    (inner) => ['SURFACE_SIDE_STYLE', UNNAMED, [inner]],
    (inner) => ['SURFACE_STYLE_USAGE', '.BOTH.', inner],
    (inner) => ['PRESENTATION_STYLE_ASSIGNMENT', [inner]],
  ];
  const rgb = file.add('COLOUR_RGB', UNNAMED, ...color.map(real));
  const style = wrappers.reduce((inner, wrap) => file.add(...wrap(inner)), rgb);
  const styled = items.map((item) => file.add('STYLED_ITEM', text('color'), [style], item));
  file.add('MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION', UNNAMED, styled, context);
}
