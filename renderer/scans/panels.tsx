// What the panels of the three tools have in common.
import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import type { Units } from '../../shared/core/units';
import type { Vec3 } from '../../shared/core/vector';
import { formatNumber } from '../../shared/core/words';
import { Button } from '../ui/buttons';
import { takeMode } from './state';

/** The first section of a tool, with the way out of it. */
export function ToolPanel({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="section tool-panel" aria-label={title}>
      <div class="tool-head">
        <h2>{title}</h2>
        <Button look="quiet" icon={X} title="Put the tool down (Esc)" onClick={() => takeMode(undefined)}>
          Done
        </Button>
      </div>
      <div class="section-body">{children}</div>
    </section>
  );
}

/** To the digits that matter beside `whole`, so that rounding does not show where a zero was meant. */
export function roundedTo(value: number, whole: number): number {
  const digits = Math.min(20, Math.max(0, 4 - Math.floor(Math.log10(whole || 1))));
  return Number(value.toFixed(digits)) + 0;
}

export const describeSides = (sides: Vec3, units: Units): string =>
  `${sides.map((side) => formatNumber(roundedTo(side, Math.max(...sides)), 4)).join(' × ')} ${units}`;
