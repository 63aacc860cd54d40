import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { dot, scale, type Vec3 } from '../../shared/core/vector';
import { formatNumber } from '../../shared/core/words';
import { showContextMenu } from '../app/frame/ContextMenu';
import { darkTheme, preferences } from '../app/preferences';
import { doc } from '../app/store';
import { workspace } from '../app/workspace';
import { Note } from '../ui/panels';
import { aim, basisOf } from './camera';
import { displayFault, startDisplay } from './display';
import { gridStep } from './grid';
import { themeColor } from './palette';
import { listenToPointer } from './pointer';
import { panes, scene, setCamera, standardViewOf, upAxis, vertical, type Pane } from './views';

export function Viewport(): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    if (!canvas.current) return;
    startDisplay(canvas.current);
    listenToPointer(canvas.current, showContextMenu);
  }, []);
  const { Overlay, tool } = workspace.value;
  return (
    <div class="viewport">
      <canvas
        ref={canvas}
        role="img"
        aria-label="3D view"
        tabIndex={0}
        style={{ cursor: tool?.()?.cursor }}
      />
      {displayFault.value ? (
        <div class="viewport-fault" role="alert">
          <Note tone="warning">{displayFault.value}</Note>
        </div>
      ) : (
        <PaneFrames />
      )}
      <div class="viewport-overlay">{Overlay && <Overlay />}</div>
    </div>
  );
}

function PaneFrames(): VNode {
  return (
    <>
      {panes.value.map((pane) => {
        const { name, area, camera } = pane;
        const free = name === 'free';
        const title = !free
          ? standardViewOf(name, upAxis.value)
          : camera.orthographic
            ? 'Orthographic'
            : 'Perspective';
        const units = workspace.value.parts ? '' : doc.value.units;
        const gridded = preferences.value.grid && !(free && scene.value.background);
        return (
          <div
            class="pane"
            key={name}
            style={{
              left: `${area.x}px`,
              top: `${area.y}px`,
              width: `${area.width}px`,
              height: `${area.height}px`,
            }}
          >
            <div class="pane-title">
              {title}
              {gridded && <span>{`Grid ${formatNumber(gridStep(pane))} ${units}`}</span>}
            </div>
            <AxisWidget pane={pane} />
          </div>
        );
      })}
    </>
  );
}

const AXES: { name: 'x' | 'y' | 'z'; direction: Vec3 }[] = [
  { name: 'x', direction: [1, 0, 0] },
  { name: 'y', direction: [0, 1, 0] },
  { name: 'z', direction: [0, 0, 1] },
];

/** Shows which way the axes point. In the free viewport, a click on one looks along it. */
function AxisWidget({ pane: { name: paneName, camera } }: { pane: Pane }): VNode {
  const { forward, right, up } = basisOf(camera);
  const lookAlong = (direction: Vec3): void => {
    const overhead = dot(direction, vertical.peek()) !== 0;
    const top: Vec3 = !overhead ? vertical.peek() : upAxis.peek() === 'y' ? [0, 0, -1] : [0, 1, 0];
    setCamera('free', aim(camera, scale(direction, dot(direction, forward) < -0.999 ? 1 : -1), top));
  };
  const shown = AXES.filter(({ name }) => name !== paneName);
  return (
    <svg class="axes" viewBox="-36 -36 72 72" aria-hidden>
      {shown
        .toSorted((a, b) => dot(b.direction, forward) - dot(a.direction, forward))
        .map(({ name, direction }) => {
          const [x, y] = [26 * dot(direction, right), -26 * dot(direction, up)];
          const color = themeColor(name, darkTheme.value);
          return (
            <g key={name} class={paneName === 'free' ? 'clickable' : ''} onClick={() => lookAlong(direction)}>
              <line x2={x} y2={y} stroke={color} />
              <circle cx={x} cy={y} r={8} fill={color} />
              <text x={x} y={y}>
                {name.toUpperCase()}
              </text>
            </g>
          );
        })}
    </svg>
  );
}
