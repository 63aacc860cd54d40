import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useErrorBoundary, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { toFailure } from '../../../shared/core/errors';
import { Button, IconButton } from '../../ui/buttons';
import { Dialogs } from '../../ui/dialog';
import { Note } from '../../ui/panels';
import { Viewport } from '../../viewport/Viewport';
import { attempt, dismiss, notices } from '../notices';
import { openDropped } from '../opening';
import { doc, selection } from '../store';
import { workspace } from '../workspace';
import { ContextMenu } from './ContextMenu';
import { Header } from './Header';
import { NextSteps } from './NextSteps';
import { ObjectList } from './ObjectList';
import { StatusBar } from './StatusBar';
import { Welcome } from './Welcome';

export function App(): VNode {
  const { id, Sidebar = ObjectList, Properties, Footer } = workspace.value;
  return (
    <DropZone>
      <Header />
      <div class="body">
        <aside class="panel left" aria-label="Contents">
          <Guard key={id}>
            <Sidebar />
          </Guard>
        </aside>
        <main>
          <div class="stage">
            <Viewport />
            <EmptyState />
            <Notices />
          </div>
          <Guard key={id}>{Footer && <Footer />}</Guard>
        </main>
        <RightPanel>
          <Guard key={id}>
            <Properties />
          </Guard>
        </RightPanel>
      </div>
      <StatusBar />
      <ContextMenu />
      <Dialogs />
    </DropZone>
  );
}

/** It goes back to its top for another selection, and whenever something new comes first in it. */
function RightPanel({ children }: { children: ComponentChildren }): VNode {
  const panel = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const element = panel.current!;
    let first = element.firstElementChild;
    const observer = new MutationObserver(() => {
      if (first !== element.firstElementChild) element.scrollTop = 0;
      first = element.firstElementChild;
    });
    observer.observe(element, { childList: true });
    element.scrollTop = 0;
    return () => observer.disconnect();
  }, [String(selection.value)]);
  return (
    <aside ref={panel} class="panel right" aria-label="Properties">
      {children}
    </aside>
  );
}

function EmptyState(): VNode | null {
  const { id, empty } = workspace.value;
  return (empty ? empty() : id === 'fit' && doc.value.objects.length === 0) ? <Welcome /> : null;
}

/** Keeps a fault in one panel from taking the window, and the unsaved work in it, along. */
function Guard({ children }: { children: ComponentChildren }): VNode {
  const [error, retry] = useErrorBoundary(reportError);
  if (!error) return <>{children}</>;
  return (
    <div class="section-body">
      <Note tone="error">{toFailure(error).message}</Note>
      <Button onClick={retry}>Try again</Button>
    </div>
  );
}

function DropZone({ children }: { children: ComponentChildren }): VNode {
  // Entering a child comes before leaving its parent, so the two are counted.
  const [depth, setDepth] = useState(0);
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
  return (
    <div
      class={depth > 0 ? 'app dropping' : 'app'}
      onDragEnter={(event) => hasFiles(event) && setDepth((old) => old + 1)}
      onDragLeave={() => setDepth((old) => Math.max(0, old - 1))}
      onDragOver={(event) => hasFiles(event) && event.preventDefault()}
      onDrop={(event) => {
        if (!hasFiles(event)) return;
        event.preventDefault();
        setDepth(0);
        void attempt(() => openDropped([...(event.dataTransfer?.files ?? [])]));
      }}
    >
      {children}
    </div>
  );
}

function Notices(): VNode {
  return (
    <div class="notices" aria-live="polite">
      {notices.value.map((notice) => (
        <div class="notice" key={notice.text} role={notice.tone === 'error' ? 'alert' : 'status'}>
          <Note tone={notice.tone}>
            {notice.text}
            <NextSteps steps={notice.steps} onTake={() => dismiss(notice)} />
          </Note>
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
