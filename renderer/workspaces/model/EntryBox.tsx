import { effect } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { isTyping } from '../../app/shortcuts';
import { isDialogOpen } from '../../ui/dialog';
import { flying } from '../../viewport/flying';
import { enterTyped, finishDrawing, typedStep } from './drawing';
import { describePoint } from './dimensions';
import { curveBeingDrawn, pen, typed } from './state';

/** What the next numbers are for, and how they are written. */
function prompt(): { label: string; examples: string } {
  const shape = curveBeingDrawn.value?.shape;
  const { type, mode } = pen.value ?? {};
  if (!shape) {
    const label = type === 'circle' ? 'Centre' : mode === 'rectangle' ? 'First corner' : 'First point';
    return { label, examples: '40,25' };
  }
  if (shape.type === 'circle') return { label: 'Radius', examples: '4   or   d8' };
  if (mode === 'rectangle') return { label: 'Size', examples: '40x25' };
  return { label: 'Next point', examples: `40,25   @10,0   30<45${type === 'outline' ? '   @5,5 r5' : ''}` };
}

/** The field in which points are typed while drawing. A key that can begin a number goes to it, and not to the view. */
export function EntryBox(): VNode {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    const begin = (event: KeyboardEvent): void => {
      const first = curveBeingDrawn.peek()?.shape.type === 'circle' ? /^[\d@.(d-]$/i : /^[\d@.(-]$/;
      // Some layouts type @ with AltGr, which Windows reports as Control and Alt.
      const isShortcut = (event.ctrlKey || event.metaKey) && !event.getModifierState('AltGraph');
      if (!first.test(event.key) || isShortcut || isTyping(event.target) || isDialogOpen() || flying.peek())
        return;
      event.stopPropagation();
      input.current?.focus();
    };
    addEventListener('keydown', begin, { capture: true });
    // Once the text is gone, the letters are commands again.
    const stop = effect(() => void (typed.value === '' && input.current?.blur()));
    return () => {
      removeEventListener('keydown', begin, { capture: true });
      stop();
      typed.value = '';
    };
  }, []);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter') (typed.peek().trim() ? enterTyped : finishDrawing)();
    else if (event.key === 'Escape' && typed.peek()) typed.value = '';
    else return;
    event.preventDefault();
  };
  const { label, examples } = prompt();
  const { result, fault } = typedStep.value ?? {};
  return (
    <div class="entry">
      <label>
        {label}
        <input
          ref={input}
          aria-label="Typed point"
          autocomplete="off"
          spellcheck={false}
          placeholder={examples}
          value={typed.value}
          onInput={(event) => (typed.value = event.currentTarget.value)}
          onKeyDown={onKeyDown}
        />
      </label>
      {(result ?? fault) && (
        <p class="hint" role="status">
          {result ? describePoint(result.point) : fault}
        </p>
      )}
    </div>
  );
}
