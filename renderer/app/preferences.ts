// What the user likes, as opposed to what the document holds. It is remembered from one run to the next.
import { computed, signal } from '@preact/signals';
import * as v from 'valibot';

const KEY = 'knotwork.preferences';

const Preferences = v.object({
  theme: v.fallback(v.picklist(['system', 'light', 'dark']), 'system'),
  grid: v.fallback(v.boolean(), true),
  /** The format in which each kind of content was last exported. */
  formats: v.fallback(v.record(v.string(), v.string()), {}),
});
type Preferences = v.InferOutput<typeof Preferences>;

function recall(): Preferences {
  try {
    return v.parse(Preferences, JSON.parse(localStorage.getItem(KEY) ?? '{}'));
  } catch {
    return v.getFallbacks(Preferences);
  }
}

export const preferences = signal(recall());

export function prefer(changes: Partial<Preferences>): void {
  preferences.value = { ...preferences.peek(), ...changes };
  try {
    localStorage.setItem(KEY, JSON.stringify(preferences.peek()));
  } catch {
    // Where the browser stores nothing, the choice lasts until the tab is closed.
  }
}

const darkSystem = matchMedia('(prefers-color-scheme: dark)');
const systemIsDark = signal(darkSystem.matches);
darkSystem.addEventListener('change', ({ matches }) => (systemIsDark.value = matches));

export const darkTheme = computed(() => {
  const { theme } = preferences.value;
  return theme === 'system' ? systemIsDark.value : theme === 'dark';
});
