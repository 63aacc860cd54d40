// The domain of a network, and the ways about it. shared/fit/network/layout.ts documents the arrays.
import { Bytes, Doubles, Ints } from '../heap';

/** The sector of half a turn. */
export const STRAIGHT = 2;

export function nextSide(h: i32): i32 {
  return (h & ~3) | ((h + 1) & 3);
}

function previousSide(h: i32): i32 {
  return (h & ~3) | ((h + 3) & 3);
}

export function alongSide(h: i32, u: f64, v: f64): f64 {
  const t = h & 1 ? v : u;
  return h & 2 ? 1 - t : t;
}

export function fromSide(h: i32, u: f64, v: f64): f64 {
  return alongSide(h + 1, u, v);
}

export class Site {
  patch: i32 = 0;
  u: f64 = 0;
  v: f64 = 0;

  set(patch: i32, u: f64, v: f64): void {
    this.patch = patch;
    this.u = u;
    this.v = v;
  }

  placeBySide(h: i32, along: f64, from: f64): void {
    this.set(h >> 2, alongSide(4 - (h & 3), along, from), fromSide(4 - (h & 3), along, from));
  }

  read(patches: Ints, uv: Doubles, i: i32): void {
    this.set(patches[i], uv[2 * i], uv[2 * i + 1]);
  }

  write(patches: Ints, uv: Doubles, i: i32): void {
    patches[i] = this.patch;
    uv[2 * i] = this.u;
    uv[2 * i + 1] = this.v;
  }
}

export function openLayout(twins: Ints, sharp: Bytes, sectors: Bytes): Layout {
  return new Layout(twins, sharp, sectors);
}

/** As `Layout.crossSeams`, for each of some sites. */
export function crossSeams(layout: Layout, patches: Ints, uv: Doubles): void {
  const site = new Site();
  for (let i = 0; i < patches.length; i++) {
    site.read(patches, uv, i);
    layout.crossSeams(site);
    site.write(patches, uv, i);
  }
}

export class Layout {
  constructor(
    readonly twins: Ints,
    readonly sharp: Bytes,
    readonly sectors: Bytes,
  ) {}

  /** Brings a site that has stepped out of its patch back into the domain: across a smooth seam, or onto a sharp one. */
  crossSeams(site: Site): void {
    // A step past a corner crosses two sides. What is left after that is cut off.
    for (let crossed = 0; site.v < 0 || site.u > 1 || site.v > 1 || site.u < 0; crossed++) {
      const h = 4 * site.patch + (site.v < 0 ? 0 : site.u > 1 ? 1 : site.v > 1 ? 2 : 3);
      const along = alongSide(h, site.u, site.v);
      if (this.sharp[h] || crossed >= 2) site.placeBySide(h, along, 0);
      else site.placeBySide(this.twins[h], 1 - along, -fromSide(h, site.u, site.v));
    }
  }

  /** Puts a site on the sharp side of its patch that it is next to, and returns that side, or −1. */
  snap(site: Site): i32 {
    let side = -1;
    for (let h = 4 * site.patch, nearest = 0.2; h < 4 * site.patch + 4; h++) {
      if (!this.sharp[h] || !(fromSide(h, site.u, site.v) < nearest)) continue;
      side = h;
      nearest = fromSide(h, site.u, site.v);
    }
    if (side >= 0) site.placeBySide(side, alongSide(side, site.u, site.v), 0);
    return side;
  }

  /** Brings a site that has passed the end of a sharp side onto the one that goes straight on, and returns its side. */
  slideOn(side: i32, site: Site): i32 {
    const along = alongSide(side, site.u, site.v);
    const onward = along < 0 || along > 1 ? this.straightOn(side, along > 1) : -1;
    if (onward < 0) site.placeBySide(side, max(0, min(1, along)), 0);
    else site.placeBySide(onward, along - Math.sign(along), 0);
    return onward < 0 ? side : onward;
  }

  /** The sharp side that goes straight on from the end of a sharp side, or from its start; −1 at a corner. */
  private straightOn(h: i32, forward: bool): i32 {
    if (this.sectors[forward ? nextSide(h) : h] !== STRAIGHT) return -1;
    let other = forward ? nextSide(h) : previousSide(h);
    while (!this.sharp[other])
      other = forward ? nextSide(this.twins[other]) : previousSide(this.twins[other]);
    return other;
  }
}
