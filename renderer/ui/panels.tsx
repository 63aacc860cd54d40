import { signal } from '@preact/signals';
import { ChevronRight, CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-preact';
import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';

/** While this is set, folded sections render their content unseen, so that the search can read it. */
export const searchingPanels = signal(false);

const Folded = createContext(false);

/** Whether this is rendered only for the search. What is costly to work out can then wait. */
export const useFolded = (): boolean => useContext(Folded);

interface SectionProps {
  title: string;
  /** Starts folded. */
  folded?: boolean;
  children: ComponentChildren;
}

/** A titled part of a side panel, which the user can fold away. */
export function Section({ title, folded = false, children }: SectionProps): VNode {
  const [open, setOpen] = useState(!folded);
  return (
    <section class="section">
      <h2>
        <button type="button" aria-expanded={open} onClick={() => setOpen(!open)}>
          {title}
          <ChevronRight size={14} aria-hidden />
        </button>
      </h2>
      {(open || searchingPanels.value) && (
        <div class="section-body" hidden={!open}>
          <Folded.Provider value={!open}>{children}</Folded.Provider>
        </div>
      )}
    </section>
  );
}

/** Figures under their names, aligned on the right. */
export function Readout({ rows }: { rows: readonly (readonly [string, ComponentChildren])[] }): VNode {
  return (
    <dl class="readout">
      {rows.map(([name, value]) => (
        <div>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

const TONE_ICONS = { info: Info, success: CircleCheck, warning: TriangleAlert, error: CircleAlert };

export function Note(props: { tone: keyof typeof TONE_ICONS; children: ComponentChildren }): VNode {
  const Icon = TONE_ICONS[props.tone];
  return (
    <div class={`note ${props.tone}`}>
      <Icon size={15} aria-hidden />
      <div>{props.children}</div>
    </div>
  );
}

/** What a panel says when it has nothing to show. */
export function Placeholder({ children }: { children: ComponentChildren }): VNode {
  return <p class="placeholder">{children}</p>;
}
