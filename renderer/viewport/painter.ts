// Keeps a Babylon scene in step with lists of primitives, and draws it into each viewport.
import { VertexBuffer } from '@babylonjs/core/Buffers/buffer';
import { Camera } from '@babylonjs/core/Cameras/camera';
import { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo';
import { Engine } from '@babylonjs/core/Engines/engine';
import { Effect } from '@babylonjs/core/Materials/effect';
import type { ShaderMaterial } from '@babylonjs/core/Materials/shaderMaterial';
import { Color4 } from '@babylonjs/core/Maths/math.color';
import { Vector3 } from '@babylonjs/core/Maths/math.vector';
import { Viewport } from '@babylonjs/core/Maths/math.viewport';
import { Geometry } from '@babylonjs/core/Meshes/geometry';
import { Mesh } from '@babylonjs/core/Meshes/mesh';
import { Logger } from '@babylonjs/core/Misc/logger';
import { Scene } from '@babylonjs/core/scene';
import type { Vec3 } from '../../shared/core/vector';
import { createAnnotator, type Annotations } from './annotations';
import type { Rectangle } from './camera';
import { positionsOf } from './extent';
import { createMaterial, definesOf, dress, type Look } from './material';
import { buffersOf, type Primitive } from './primitive';

export interface PanePicture extends Pick<Look, 'camera' | 'depths' | 'lights'> {
  area: Rectangle;
  background: Vec3;
  primitives: Primitive[];
}

export interface Picture {
  /** In CSS pixels, each of which is `density` pixels of the canvas. */
  width: number;
  height: number;
  density: number;
  dark: boolean;
  panes: PanePicture[];
  /** The ids of primitives that are hidden for now, and should keep their buffers. */
  resting: string[];
  annotations: Annotations;
}

export interface Painter {
  /** False if a shader was still being compiled, or buffers are still to be sent, so that the picture must be painted again. */
  paint: (picture: Picture) => boolean;
  /** Compiles the shader of a primitive, and draws nothing. */
  rehearse: (primitive: Primitive, picture: Picture) => void;
}

interface Entry {
  mesh: Mesh;
  /** By their defines: viewports may light the same mesh differently. */
  materials: Map<string, ShaderMaterial>;
  /** What each buffer was made from. */
  sources: Map<string, unknown[]>;
}

interface Upload {
  name: string;
  send: () => void;
}

/** Vertices, from which on a primitive's first buffers are sent one in a frame. */
const LARGE = 100_000;

/** Throws if there is no WebGL 2. `onContext` is told when the context is lost, and when it is back. */
export function createPainter(canvas: HTMLCanvasElement, onContext: (present: boolean) => void): Painter {
  Logger.LogLevels = Logger.ErrorLogLevel;
  // The few variants of our shader come and go with every key, and are slow to compile.
  Effect.PersistentMode = true;
  const engine = new Engine(canvas, true, { alpha: false, stencil: false, audioEngine: false });
  if (engine.webGLVersion < 2) throw new Error('WebGL 2 is missing');
  engine.onContextLostObservable.add(() => onContext(false));
  engine.onContextRestoredObservable.add(() => onContext(true));

  const scene = new Scene(engine);
  scene.detachControl();
  scene.autoClear = scene.autoClearDepthAndStencil = false;
  for (const group of [1, 2]) scene.setRenderingAutoClearDepthStencil(group, false);
  // Babylon's camera only carries the viewport. The matrices are ours, since they need double precision.
  const camera = new Camera('viewport', Vector3.Zero(), scene);
  const annotate = createAnnotator(engine);
  const entries = new Map<string, Entry>();

  function entryFor(primitive: Primitive): Entry {
    const key = keyOf(primitive);
    const entry: Entry = entries.get(key) ?? {
      mesh: unboundedMesh(key, scene),
      materials: new Map(),
      sources: new Map(),
    };
    entries.set(key, entry);
    return entry;
  }

  /** Of a large primitive, the next of the buffers that it has never had. */
  function missingUpload(primitive: Primitive): Upload | undefined {
    if (positionsOf(primitive).length < 3 * LARGE) return undefined;
    const entry = entryFor(primitive);
    return uploadsOf(entry, primitive).find(({ name }) => !entry.sources.has(name));
  }

  /** The mesh of a primitive, with its buffers and its material. Undefined while its shader is being compiled. */
  function prepare(primitive: Primitive, look: Look): Mesh | undefined {
    const entry = entryFor(primitive);
    upload(entry, primitive);
    const { mesh, materials } = entry;
    const defines = definesOf(primitive, look.lights);
    const material =
      materials.get(defines.join()) ??
      createMaterial(scene, defines, Object.keys(buffersOf(primitive).attributes));
    materials.set(defines.join(), material);
    dress(material, primitive, look);
    mesh.material = material;
    return material.isReady(mesh, false, mesh.subMeshes?.[0]) ? mesh : undefined;
  }

  function paintPane({ area, background, primitives, ...rest }: PanePicture, picture: Picture): boolean {
    const { density, dark } = picture;
    const [x, width] = [Math.round(density * area.x), Math.round(density * area.width)];
    const height = Math.round(density * area.height);
    const y = canvas.height - Math.round(density * area.y) - height;
    let ready = true;
    for (const { mesh } of entries.values()) mesh.isVisible = false;
    primitives.forEach((primitive, order) => {
      const mesh = !missingUpload(primitive) && prepare(primitive, { ...rest, width, height, density, dark });
      if (!mesh) return void (ready = false);
      mesh.isVisible = true;
      mesh.renderingGroupId = primitive.behind ? 0 : primitive.onTop ? 2 : 1;
      // Sheets that can be seen through go last, over the lines and points behind them.
      mesh.alphaIndex = order + (primitive.kind === 'mesh' && !primitive.onTop ? primitives.length : 0);
    });
    camera.viewport = new Viewport(
      x / canvas.width,
      y / canvas.height,
      width / canvas.width,
      height / canvas.height,
    );
    engine.enableScissor(x, y, width, height);
    engine.setDepthWrite(true);
    engine.clear(new Color4(...background, 1), true, true);
    scene.render();
    engine.disableScissor();
    return ready;
  }

  return {
    rehearse(primitive, { panes: [{ camera: seen, depths }], width, height, density, dark }) {
      prepare(primitive, { camera: seen, depths, width, height, density, dark });
    },
    paint(picture) {
      const resized = engine.setSize(
        Math.round(picture.density * picture.width),
        Math.round(picture.density * picture.height),
      );
      // The buffers of a large scan would together hold up the page, so each takes a frame, and the old picture stays.
      // A change of size has wiped that, and then the rest is drawn first.
      const [missing] = picture.panes.flatMap(({ primitives }) =>
        primitives.flatMap((each) => missingUpload(each) ?? []),
      );
      if (missing && !resized) {
        missing.send();
        return false;
      }
      const kept = new Set([
        ...picture.resting,
        ...picture.panes.flatMap((pane) => pane.primitives.map(({ id }) => id)),
      ]);
      for (const [key, { mesh, materials }] of entries) {
        if (kept.has(key.slice(key.indexOf(' ') + 1))) continue;
        mesh.dispose();
        for (const material of materials.values()) material.dispose();
        entries.delete(key);
      }
      engine.beginFrame();
      const ready = [...picture.panes.map((pane) => paintPane(pane, picture)), annotate(picture)];
      engine.endFrame();
      return ready.every(Boolean);
    },
  };
}

/** Nothing is culled, so Babylon is spared its pass over the vertices for their box. */
function unboundedMesh(name: string, scene: Scene): Mesh {
  const mesh = new Mesh(name, scene);
  mesh.alwaysSelectAsActiveMesh = true;
  const box = new BoundingInfo(Vector3.Zero(), Vector3.Zero());
  Object.assign(new Geometry(name, scene), {
    useBoundingInfoFromGeometry: true,
    _boundingInfo: box,
  }).applyToMesh(mesh);
  return mesh;
}

const keyOf = ({ kind, id }: Primitive): string => `${kind} ${id}`;

/** Those of the buffers whose sources have changed, or that are not there yet. */
function uploadsOf({ mesh, sources }: Entry, primitive: Primitive): Upload[] {
  const ifStale = (name: string, now: unknown[], set: () => void): Upload[] => {
    const before = sources.get(name);
    const send = (): void => {
      set();
      sources.set(name, now);
    };
    return before?.every((source, i) => source === now[i]) ? [] : [{ name, send }];
  };
  const { attributes, indices } = buffersOf(primitive);
  return [
    ...Object.entries(attributes).flatMap(([name, { size, sources: now, make }]) =>
      ifStale(name, now, () =>
        mesh.setVerticesBuffer(new VertexBuffer(mesh.getEngine(), make(), name, { size })),
      ),
    ),
    ...(indices ? ifStale('indices', indices.sources, () => mesh.setIndices(indices.make())) : []),
  ];
}

function upload(entry: Entry, primitive: Primitive): void {
  const [{ mesh, sources }, { attributes, indices }] = [entry, buffersOf(primitive)];
  for (const { send } of uploadsOf(entry, primitive)) send();
  for (const name of mesh.getVerticesDataKinds().filter((kind) => !(kind in attributes))) {
    mesh.removeVerticesData(name);
    sources.delete(name);
  }
  mesh.isUnIndexed = !indices;
}
