// The product of two matrices in compressed rows (Gustavson 1978), in two passes: to count its entries, and to find them.
import { Doubles, Ints } from './heap';

/** Writes `starts` for the rows `from` to `to`. `seenBy` has for each column the last row that met it, or −1. */
export function countProduct(
  leftStarts: Ints,
  leftColumns: Ints,
  rightStarts: Ints,
  rightColumns: Ints,
  from: i32,
  to: i32,
  seenBy: Ints,
  starts: Ints,
): void {
  for (let row = from, count = starts[from]; row < to; starts[++row] = count) {
    for (let at = leftStarts[row], last = leftStarts[row + 1]; at < last; at++) {
      for (let k = rightStarts[leftColumns[at]], end = rightStarts[leftColumns[at] + 1]; k < end; k++) {
        count += i32(seenBy[rightColumns[k]] !== row);
        seenBy[rightColumns[k]] = row;
      }
    }
  }
}

/** Writes the rows `from` to `to`. `places` has for each column the index of its last entry, or −1. */
export function fillProduct(
  leftStarts: Ints,
  leftColumns: Ints,
  leftValues: Doubles,
  rightStarts: Ints,
  rightColumns: Ints,
  rightValues: Doubles,
  from: i32,
  to: i32,
  places: Ints,
  starts: Ints,
  columns: Ints,
  values: Doubles,
): void {
  for (let row = from; row < to; row++) {
    const first = starts[row];
    for (let at = leftStarts[row], last = leftStarts[row + 1], count = first; at < last; at++) {
      const factor = leftValues[at];
      for (let k = rightStarts[leftColumns[at]], end = rightStarts[leftColumns[at] + 1]; k < end; k++) {
        const column = rightColumns[k];
        if (places[column] < first) columns[(places[column] = count++)] = column;
        values[places[column]] += factor * rightValues[k];
      }
    }
  }
}
