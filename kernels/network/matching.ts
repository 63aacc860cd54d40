// Pairs the triangles of a mesh. The matching is found and then annealed by the worm algorithm (Prokof'ev and Svistunov
// 2001): a single triangle takes a neighbour from its partner, and so on, until two single ones meet.
import { triangleOf } from '../editable-mesh';
import { Doubles, Ints, ints } from '../heap';
import { square } from '../memory';

const SINGLE = -1;
/** Costs are in squared quarter turns. A sector with too few quads costs more than any shape of them. */
const VALENCE_COST = 0.15;
const STARVED_COST = 6.0;
/** The temperature falls from the first to the last. */
const FIRST_TEMPERATURE = 0.3;
const LAST_TEMPERATURE = 0.02;
/** The most steps of a worm that begins by parting a pair, and of one that seeks a partner for a single triangle. */
const ANNEALING_STEPS = 40;
const SEEKING_STEPS = 800;

/**
 * Changes `diagonals`, which has for each triangle the half-edge across which it has its partner, or −1. Each half-edge
 * has the cost of its quad and the sector at its tail. Each sector has its `faces`, the `fewest` and the `ideal` number.
 */
export function annealPairs(
  twins: Ints,
  skews: Doubles,
  sectorOf: Ints,
  faces: Ints,
  fewest: Ints,
  ideal: Doubles,
  wormsEach: i32,
  diagonals: Ints,
): void {
  const matching = new Matching(twins, skews, sectorOf, faces, fewest, ideal, diagonals);
  const worms = wormsEach * diagonals.length;
  for (let i = 0; i < worms; i++)
    matching.stir(
      i % diagonals.length,
      FIRST_TEMPERATURE * Math.pow(LAST_TEMPERATURE / FIRST_TEMPERATURE, <f64>i / worms),
    );
  for (let sector = 0; sector < faces.length; sector++) {
    for (let h = 0; h < twins.length && faces[sector] < fewest[sector]; h++)
      if (sectorOf[h] === sector && diagonals[triangleOf(h)] === h) matching.toggle(h);
  }
}

class Matching {
  private cost: f64 = 0;
  /** The edges that the present worm has toggled. */
  private trail: Ints = ints(2 * SEEKING_STEPS + 1);
  private length: i32 = 0;
  private state: u32 = 1;

  constructor(
    private twins: Ints,
    private skews: Doubles,
    private sectorOf: Ints,
    private faces: Ints,
    private fewest: Ints,
    private ideal: Doubles,
    private diagonals: Ints,
  ) {}

  /** Sends a worm from a triangle. */
  stir(t: i32, temperature: f64): void {
    const h = this.diagonals[t];
    this.length = 0;
    if (h === SINGLE) return this.walk(t, h, SEEKING_STEPS, Infinity, 3);
    const limit = this.cost - temperature * this.noise();
    this.toggle((this.trail[this.length++] = h));
    this.walk(t, h, ANNEALING_STEPS, limit, 1);
  }

  /** Walks on from a single triangle, and keeps the walk if it meets another and the cost is then under `limit`. */
  private walk(t: i32, back: i32, steps: i32, limit: f64, heat: f64): void {
    for (; steps > 0; steps--) {
      let h = -1;
      for (let g = 3 * t, least = Infinity; g < 3 * t + 3; g++) {
        const noisy = g === back ? Infinity : this.skews[g] + heat * this.noise();
        if (!(noisy < least)) continue;
        h = g;
        least = noisy;
      }
      if (h < 0) break;
      const taken = this.diagonals[triangleOf(this.twins[h])];
      if (taken !== SINGLE) this.toggle((this.trail[this.length++] = taken));
      this.toggle((this.trail[this.length++] = h));
      if (taken === SINGLE && this.cost < limit) return;
      if (taken === SINGLE) break;
      back = this.twins[taken];
      t = triangleOf(back);
    }
    while (this.length > 0) this.toggle(this.trail[--this.length]);
  }

  /** Pairs the triangles of an edge, or parts them. */
  toggle(h: i32): void {
    const sign = this.diagonals[triangleOf(h)] === h ? -1 : 1;
    this.cost += sign * this.skews[h];
    for (let end = 0, g = h; end < 2; end++, g = this.twins[h]) {
      const sector = this.sectorOf[g];
      this.diagonals[triangleOf(g)] = sign > 0 ? g : SINGLE;
      this.cost -= this.costOf(sector);
      this.faces[sector] -= sign;
      this.cost += this.costOf(sector);
    }
  }

  private costOf(sector: i32): f64 {
    const lacking = max(0, this.fewest[sector] - this.faces[sector]);
    return VALENCE_COST * square(this.faces[sector] - this.ideal[sector]) + STARVED_COST * lacking;
  }

  /** The logarithm of a repeatable random number, drawn as in shared/core/random.ts. */
  private noise(): f64 {
    let bits = (this.state += 0x9e3779b9);
    bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
    bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
    return Math.log(<f64>(bits ^ (bits >> 16)) / 4294967296.0 + 1e-12);
  }
}
