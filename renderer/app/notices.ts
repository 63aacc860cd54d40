import { effect, signal } from '@preact/signals';
import { toFailure } from '../../shared/core/errors';
import { loads } from './store';

export type Tone = 'info' | 'warning' | 'error';

/** A next step, offered as a button. */
export interface NextStep {
  label: string;
  /** What it throws or rejects with is shown to the user. */
  run: () => unknown;
  /** Once this is false, the notice that offers it is withdrawn. */
  holds?: () => boolean;
}

interface Notice {
  tone: Tone;
  text: string;
  steps: NextStep[];
}

const INFO_MILLISECONDS = 5000;

export const notices = signal<readonly Notice[]>([]);

/** Shows a message over the viewport. Mere information fades; the rest stays until it is dismissed or acted on. */
export function notify(tone: Tone, text: string, ...steps: NextStep[]): void {
  const notice = { tone, text, steps };
  notices.value = [...notices.peek().filter((other) => other.text !== text), notice];
  if (tone === 'info' && steps.length === 0) setTimeout(() => dismiss(notice), INFO_MILLISECONDS);
}

// A step that was offered for one document must not be taken in the next.
loads.subscribe(() => (notices.value = notices.peek().filter(({ steps }) => steps.length === 0)));

effect(() => {
  const lapsed = notices.value.find(({ steps }) => steps.some(({ holds }) => holds?.() === false));
  if (lapsed) dismiss(lapsed);
});

export function dismiss(notice: Notice): void {
  notices.value = notices.peek().filter((other) => other !== notice);
}

/** Does something that the user asked for, and tells them if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    notify('error', toFailure(error).message);
  }
}
