import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createPool } from '../../../shared/jobs/pool';
import { jobServer } from '../../../shared/jobs/serve';
import { createTaskRunner } from '../../../shared/jobs/tasks';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A pool whose workers the test plays. `busy()` is the one that got the latest request. */
function puppetPool() {
  const posted = [];
  const pool = createPool((say, die) => {
    const worker = { say, die, ended: false };
    return { post: () => posted.push(worker), terminate: () => (worker.ended = true) };
  });
  return { pool, busy: () => posted.at(-1) };
}
const REQUEST = { name: 'any', input: {} };

test('a cancelled job ends at once, says no more, and loses its worker', async () => {
  const { pool, busy } = puppetPool();
  const updates = [];
  const job = pool.run(REQUEST, (update) => updates.push(update.stage));
  busy().say({ kind: 'stage', stage: 1 });
  job.cancel();
  expect(await job.outcome).toEqual({ kind: 'cancelled' });
  busy().say({ kind: 'stage', stage: 2 });
  vi.runAllTimers();
  expect([updates, busy().ended]).toEqual([[1], true]);
});

test('the late result of a cancelled job never reaches the next one', async () => {
  const { pool, busy } = puppetPool();
  const old = pool.run(REQUEST, () => {});
  const slow = busy();
  old.cancel();
  const next = pool.run(REQUEST, () => {});
  slow.say({ kind: 'done', output: 'old' });
  busy().say({ kind: 'done', output: 'new' });
  expect([await old.outcome, await next.outcome]).toEqual([
    { kind: 'cancelled' },
    { kind: 'done', output: 'new' },
  ]);
});

test('a worker is used again after a job, but not after its death', async () => {
  const { pool, busy } = puppetPool();
  pool.run(REQUEST, () => {});
  const first = busy();
  first.say({ kind: 'done' });
  const doomed = pool.run(REQUEST, () => {});
  expect(busy()).toBe(first);
  first.die('out of memory');
  expect((await doomed.outcome).failure.message).toContain('out of memory');
  pool.run(REQUEST, () => {});
  expect(busy()).not.toBe(first);
});

test('an export that is cancelled as it finishes writes nothing', async () => {
  const { pool, busy } = puppetPool();
  const write = vi.fn();
  const runner = createTaskRunner(pool, { write });
  const outcome = runner.run(1, { ...REQUEST, target: { id: 0, name: 'a.obj' } }, () => {});
  busy().say({ kind: 'done', output: { files: [] } });
  runner.cancel(1);
  expect(await outcome).toEqual({ kind: 'cancelled' });
  expect(write).not.toHaveBeenCalled();
});

test.each(['nothing', 'constructor'])('there is no job called %s', async (name) => {
  const post = vi.fn();
  await jobServer(async () => {})({ name, input: {} }, post);
  expect(post.mock.calls).toMatchObject([[{ kind: 'failed', failure: { kind: 'internal' } }]]);
});
