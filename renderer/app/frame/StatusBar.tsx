import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import { plural } from '../../../shared/core/words';
import { flying, FLYING_HINT } from '../../viewport/flying';
import { scene } from '../../viewport/views';
import { runCommand } from '../commands';
import { activities, cancelJobs } from '../jobs';
import { doc } from '../store';
import { workspace } from '../workspace';

/** On its own, so that the bar is not rendered again whenever the scene changes. */
const hint = computed(() => (flying.value ? FLYING_HINT : scene.value.hint));

export function StatusBar(): VNode {
  const status = workspace.value.status?.() ?? plural(doc.value.objects.length, 'object');
  return (
    <footer class="status-bar">
      {hint.value && (
        <span class="status-hint" title={hint.value}>
          {hint.value}
        </span>
      )}
      <span class="status" title={status}>
        {status}
      </span>
      <Activity />
      <button type="button" onClick={() => runCommand('help.keys')}>
        Keys <kbd>?</kbd>
      </button>
    </footer>
  );
}

function Activity(): VNode | null {
  const shown = activities.value.filter(({ title }) => title !== undefined);
  const latest = shown.at(-1);
  if (!latest) return null;
  return (
    <div class="activity">
      <span>
        {latest.title}
        {latest.step && <small> · {latest.step}</small>}
        {shown.length > 1 && <small> · and {shown.length - 1} more</small>}
      </span>
      <progress aria-label={latest.title} value={latest.fraction} />
      <button type="button" onClick={() => cancelJobs(({ title }) => title !== undefined)}>
        Cancel
      </button>
    </div>
  );
}
