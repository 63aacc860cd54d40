import { Constants } from '@babylonjs/core/Engines/constants';
import { Material } from '@babylonjs/core/Materials/material';
import { ShaderMaterial } from '@babylonjs/core/Materials/shaderMaterial';
import { Matrix } from '@babylonjs/core/Maths/math.vector';
import type { Scene } from '@babylonjs/core/scene';
import { COLOR_MAPS } from '../../shared/core/color-maps';
import { dot, scale, subtract, type Vec3 } from '../../shared/core/vector';
import type { Light } from '../../shared/document/document';
import { basisOf, projectionMatrix, type Camera } from './camera';
import fragmentSource from './drawable.fragment.glsl?raw';
import vertexSource from './drawable.vertex.glsl?raw';
import { resolveColor } from './palette';
import { LINE_WIDTH, originOf, type Primitive } from './primitive';

/** How one viewport sees and lights what it draws. */
export interface Look {
  camera: Camera;
  depths: [number, number];
  /** In device pixels, of which `density` make a CSS pixel. */
  width: number;
  height: number;
  density: number;
  dark: boolean;
  lights?: readonly Light[];
}

const MOST_LIGHTS = 8;
const DEFAULT_COLORS = { mesh: 'surface', lines: 'curve', points: 'data' } as const;

/** A line's width or a point's size, in CSS pixels. */
function thicknessOf(primitive: Primitive): number {
  if (primitive.kind === 'mesh') return primitive.edges ? 0.5 : 0;
  return primitive.kind === 'lines' ? (primitive.width ?? LINE_WIDTH) : (primitive.size ?? 3);
}

/** The parts of the shader that a primitive needs. */
export function definesOf(primitive: Primitive, lights?: readonly Light[]): string[] {
  const shaded = primitive.kind === 'mesh' && !primitive.edges;
  const features = {
    LINES: primitive.kind === 'lines',
    POINTS: primitive.kind === 'points',
    SQUARE: primitive.kind === 'points' && primitive.shape === 'square',
    OUTLINED: primitive.kind === 'points' && thicknessOf(primitive) >= 6,
    SHADED: shaded,
    NORMALS: shaded && primitive.mesh.normals,
    ZEBRA: shaded && primitive.zebra,
    [`LIGHTS ${MOST_LIGHTS}`]: shaded && lights?.length && !primitive.scalars,
    SCALARS: primitive.scalars,
    [`STOPS ${primitive.scalars && COLOR_MAPS[primitive.scalars.map].length}`]: primitive.scalars,
    CLIP: primitive.clip,
    FADE: primitive.fade,
  };
  return Object.keys(features).filter((name) => features[name]);
}

export function createMaterial(scene: Scene, defines: string[], attributes: string[]): ShaderMaterial {
  const material = new ShaderMaterial(
    'drawable',
    scene,
    { vertexSource, fragmentSource },
    { attributes, uniforms: [], defines: defines.map((name) => `#define ${name}`), useClipPlane: false },
  );
  material.backFaceCulling = false;
  material.sideOrientation = Material.CounterClockWiseSideOrientation;
  return material;
}

/** Sets a material up to draw a primitive in a viewport. */
export function dress(material: ShaderMaterial, primitive: Primitive, look: Look): void {
  const { camera, depths, width, height, density, dark, lights } = look;
  const { forward, right, up } = basisOf(camera);
  const turned = (vector: Vec3): Vec3 => [dot(vector, right), dot(vector, up), -dot(vector, forward)];
  // The subtraction is done here, in doubles: the GPU sees only small numbers.
  const seen = (point: Vec3): Vec3 => turned(subtract(point, camera.eye));
  const set = (name: string, values: readonly number[]): void => {
    if (values.length === 2) material.setArray2(name, [...values]);
    else if (values.length === 3) material.setArray3(name, [...values]);
    else material.setArray4(name, [...values]);
  };

  const columns = [turned([1, 0, 0]), turned([0, 1, 0]), turned([0, 0, 1]), seen(originOf(primitive))];
  material.setMatrix('toEye', Matrix.FromArray(columns.flatMap((column, i) => [...column, i === 3 ? 1 : 0])));
  material.setMatrix('toClip', Matrix.FromArray(projectionMatrix(camera, width / height, depths)));
  material.setFloat('nearest', camera.orthographic ? depths[0] : 1.01 * depths[0]);

  const { kind, color = DEFAULT_COLORS[kind], opacity = 1, lift = 0, scalars, clip, fade } = primitive;
  const thickness = density * thicknessOf(primitive);
  set('pixels', [width, height, thickness]);
  // A line or point on a surface must win over it across its whole width, even where the surface slopes.
  set('lift', [lift, thickness && (thickness + 2 * density) / height]);
  set('color', [...resolveColor(color, dark), opacity]);
  set('paper', resolveColor('background', dark));
  if (scalars) {
    const [low, high] = scalars.range;
    set('range', high > low ? [low, high] : [low - 1, low + 1]);
    material.setArray3('stops', COLOR_MAPS[scalars.map].flat());
  }
  if (clip) set('clipPlane', [...turned(clip.normal), -dot(turned(clip.normal), seen(clip.point))]);
  if (fade) set('fade', [...seen(fade.centre), fade.radius]);
  if (kind === 'mesh' && primitive.zebra) {
    const angle = (primitive.zebra.angle * Math.PI) / 180;
    set('zebra', [Math.cos(angle), Math.sin(angle), primitive.zebra.count]);
  }
  if (kind === 'mesh' && lights) {
    const unlit: Light = { color: [0, 0, 0], direction: forward };
    const all = Array.from({ length: MOST_LIGHTS }, (_, i) => lights[i] ?? unlit);
    const placeOf = (light: Light): number[] =>
      'position' in light ? [...seen(light.position), 1] : [...turned(scale(light.direction, -1)), 0];
    material.setArray4('lightPlaces', all.flatMap(placeOf));
    material.setArray3(
      'lightColors',
      all.flatMap((light) => light.color),
    );
    set('specular', [...(primitive.specular?.color ?? [0, 0, 0]), primitive.specular?.shininess ?? 1]);
  }

  const { onTop, behind, edges } = primitive;
  const solid = kind === 'mesh' && !edges && !onTop && opacity === 1;
  material.transparencyMode = solid ? Material.MATERIAL_OPAQUE : Material.MATERIAL_ALPHABLEND;
  material.options.needAlphaBlending = !solid;
  material.forceDepthWrite = opacity === 1 && !onTop;
  material.depthFunction = onTop || behind ? Constants.ALWAYS : Constants.LEQUAL;
  material.fillMode =
    kind === 'points'
      ? Material.PointListDrawMode
      : edges
        ? Material.LineListDrawMode
        : Material.TriangleFillMode;
}
