import { damagedData } from './deflate';

/** Three bytes of LZF stand for at most 264. */
const BEST_RATIO = 88;

/**
 * Unpacks Marc Lehmann's LZF to exactly `size` bytes. The top three bits of a control byte are zero before a run of
 * literal bytes, and otherwise start the length of a copy from earlier output.
 */
export function unpackLzf(packed: Uint8Array, size: number): Uint8Array {
  if (size > BEST_RATIO * packed.length) throw damagedData();
  const bytes = new Uint8Array(size);
  let [from, to] = [0, 0];
  while (from < packed.length && to < size) {
    const control = packed[from++];
    if (control < 32) {
      for (let left = control + 1; left > 0; left--) bytes[to++] = packed[from++];
      continue;
    }
    const length = (control >> 5) + (control >> 5 === 7 ? packed[from++] : 0) + 2;
    const back = ((control & 31) << 8) + packed[from++] + 1;
    if (back > to) throw damagedData();
    for (let left = length; left > 0; left--, to++) bytes[to] = bytes[to - back];
  }
  if (from !== packed.length || to !== size) throw damagedData();
  return bytes;
}
