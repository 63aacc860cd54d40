import type { ComponentChildren, VNode } from 'preact';
import { Button, ButtonRow } from '../../ui/buttons';
import { attempt, type NextStep } from '../notices';

interface Props {
  steps: readonly NextStep[];
  /** Told when one is taken, before it runs. */
  onTake?: () => void;
  /** Further buttons. */
  children?: ComponentChildren;
}

/** The buttons under a message. */
export function NextSteps({ steps, onTake, children }: Props): VNode | null {
  if (steps.length === 0 && !children) return null;
  return (
    <ButtonRow>
      {steps.map(({ label, run }) => (
        <Button
          onClick={() => {
            onTake?.();
            void attempt(run);
          }}
        >
          {label}
        </Button>
      ))}
      {children}
    </ButtonRow>
  );
}
