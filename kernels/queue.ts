import { Doubles, doubles, Ints, ints, withRoom } from './heap';

/** A binary heap of integers, least key first. */
export class Queue {
  length: i32 = 0;
  private items: Ints = ints(1024);
  private keys: Doubles = doubles(1024);

  /** Infinite if the queue is empty. */
  leastKey(): f64 {
    return this.length > 0 ? this.keys[0] : Infinity;
  }

  push(item: i32, key: f64): void {
    let at = this.length++;
    const items = (this.items = withRoom(this.items, this.length));
    const keys = (this.keys = withRoom(this.keys, this.length));
    for (let parent = (at - 1) >> 1; at > 0 && key < keys[parent]; at = parent, parent = (at - 1) >> 1) {
      items[at] = items[parent];
      keys[at] = keys[parent];
    }
    items[at] = item;
    keys[at] = key;
  }

  pop(): i32 {
    const items = this.items;
    const keys = this.keys;
    const first = items[0];
    const last = --this.length;
    let at = 0;
    for (let child = 1; child < last; at = child, child = 2 * at + 1) {
      child += i32(child + 1 < last) & i32(keys[child + 1] < keys[child]);
      if (keys[child] >= keys[last]) break;
      items[at] = items[child];
      keys[at] = keys[child];
    }
    items[at] = items[last];
    keys[at] = keys[last];
    return first;
  }
}
