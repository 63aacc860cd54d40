import { FileClock } from 'lucide-preact';
import type { VNode } from 'preact';
import { openFiles } from '../opening';
import { recentFiles } from '../saving';
import { CommandButton } from './CommandButton';
import { Examples } from './Examples';
import { Logo } from './Logo';

export function Welcome(): VNode {
  return (
    <div class="welcome">
      <div class="drop-zone">
        <Logo size={44} />
        <h2>Drop a scan to fit a surface</h2>
        <p>
          A mesh (STL, OBJ, PLY, 3MF, glTF, VTK) or a point cloud. Documents, point lists and scenes open too.
        </p>
        <CommandButton command="file.open" label="Open a file…" look="primary" />
      </div>
      <section>
        <h3>Examples</h3>
        <Examples />
      </section>
      {recentFiles.value.length > 0 && (
        <section>
          <h3>Recent files</h3>
          <div class="files">
            {recentFiles.value.map((file) => (
              <button type="button" title={file.name} onClick={() => openFiles([file], 'open')}>
                <FileClock size={15} aria-hidden />
                <span>{file.name}</span>
              </button>
            ))}
          </div>
        </section>
      )}
    </div>
  );
}
