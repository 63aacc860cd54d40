import {
  Activity,
  Circle,
  DraftingCompass,
  PenTool,
  Spline,
  Tangent,
  Route,
  type LucideIcon,
} from 'lucide-preact';
import type { Shape } from '../../../shared/document/shape';

interface Kind {
  name: string;
  icon: LucideIcon;
  key?: string;
  /** One line on what it is good for. */
  hint: string;
}

export const KINDS: Record<Shape['type'], Kind> = {
  bspline: {
    name: 'B-spline',
    icon: Spline,
    key: 'B',
    hint: 'A smooth curve that follows its points from a distance.',
  },
  through: {
    name: 'Curve through points',
    icon: Route,
    key: 'T',
    hint: 'A smooth curve that passes through every point.',
  },
  cubics: {
    name: 'Cubic Béziers',
    icon: PenTool,
    key: 'P',
    hint: 'Click for a corner, or drag out the handles of a smooth joint.',
  },
  bezier: {
    name: 'Single Bézier',
    icon: Tangent,
    hint: 'One polynomial, whose degree grows with each point.',
  },
  polyline: { name: 'Polyline', icon: Activity, hint: 'Straight lines from point to point.' },
  outline: {
    name: 'Lines and arcs',
    icon: DraftingCompass,
    hint: 'Exact lines and circular arcs, end to end.',
  },
  circle: { name: 'Circle', icon: Circle, key: 'O', hint: 'An exact circle: its centre, then its radius.' },
};

export const TYPES = Object.keys(KINDS) as Shape['type'][];
