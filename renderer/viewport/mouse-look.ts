/** Reports of a pointer that has not stirred, after which a new lock counts as broken. */
const MOST_ECHOES = 3;
/** In milliseconds. A broken lock can hold back every pointer event, echoes too, so a silent one is let go. */
const PROBATION = 1000;
/** The mouse may just have been at rest, so the lock is asked for again when it moves, up to so many times in all. */
const MOST_LOCKS = 3;

/**
 * Gives every move of the mouse to `look` until `signal` aborts, with the pointer locked if that works here. Where it
 * does not, the mouse still looks, as far as the edge of the window.
 */
export function lookWithMouse(
  signal: AbortSignal,
  look: (x: number, y: number) => void,
  leave: () => void,
): void {
  const options = { signal, capture: true };
  let lock: 'asked' | 'new' | 'sound' | 'none' = 'none';
  let [echoes, moves, locksLeft] = [0, 0, MOST_LOCKS];
  let deadline: number | undefined;

  const release = (): void => {
    lock = 'none';
    clearTimeout(deadline);
    if (document.pointerLockElement) document.exitPointerLock();
  };
  const giveUp = (): void => {
    locksLeft = 0;
    release();
  };
  const ask = (): void => {
    [lock, echoes, moves] = ['asked', 0, 0];
    locksLeft--;
    deadline = window.setTimeout(release, PROBATION);
    Promise.resolve(document.body.requestPointerLock()).then(
      () => (lock === 'asked' ? (lock = 'new') : release()),
      giveUp,
    );
  };

  const onMove = ({ movementX, movementY }: PointerEvent): void => {
    if (lock === 'asked') return;
    if (movementX === 0 && movementY === 0) {
      // A browser that cannot move the pointer back to the middle tries for ever, and has no time left to draw.
      if (lock === 'new' && ++echoes >= MOST_ECHOES) giveUp();
      return;
    }
    // Locking moves the pointer, and that jump may be reported late.
    if (lock === 'new' && ++moves === 1) return;
    if (lock === 'new') {
      lock = 'sound';
      clearTimeout(deadline);
    }
    look(movementX, movementY);
    if (lock === 'none' && locksLeft > 0) ask();
  };
  addEventListener('pointermove', onMove, options);
  addEventListener('pointerdown', () => document.pointerLockElement ?? leave(), options);
  // Esc releases the lock, and the page may never see the key.
  const onLockChange = (): void => {
    if (!document.pointerLockElement && (lock === 'new' || lock === 'sound')) leave();
  };
  document.addEventListener('pointerlockchange', onLockChange, options);
  signal.addEventListener('abort', giveUp);
  ask();
}
