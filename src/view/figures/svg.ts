/** What the figures share: a frame with axes, in SVG that takes the colours of its page. */
import { clipped, type Markup, markup } from "../report/markup.js";
import { roundStep, withMinus } from "../state/scale.js";
import { formatNumber } from "../../runtime/wording.js";

export interface Figure {
  readonly title: string;
  readonly picture: Markup;
  readonly caption: string;
}

export interface Axis {
  readonly title: string;
  readonly min: number;
  readonly max: number;
}

export const MARGIN = { left: 62, top: 14, bottom: 46, right: 130 };
export const PLOT_WIDTH = 340;
const TICK_SPACING = 60;
const LONGEST_LABEL = 16;

export const place = (value: number): string => value.toFixed(1);
export const tickLabel = (value: number): string => withMinus(formatNumber(value, 7));

export function label(x: number, y: number, anchor: "start" | "middle" | "end", text: string): Markup {
  return markup`<text x="${place(x)}" y="${place(y)}" text-anchor="${anchor}" dominant-baseline="middle">${text}</text>`;
}

export class Frame {
  readonly right: number;
  readonly bottom: number;

  constructor(
    private readonly across: Axis,
    private readonly up: Axis,
    private readonly size: { width: number; height: number },
  ) {
    [this.right, this.bottom] = [MARGIN.left + size.width, MARGIN.top + size.height];
  }

  x(value: number): number {
    const { min, max } = this.across;
    return MARGIN.left + (this.size.width * (value - min)) / (max - min);
  }

  y(value: number): number {
    const { min, max } = this.up;
    return this.bottom - (this.size.height * (value - min)) / (max - min);
  }

  /** An entry of the key beside the frame. */
  keyEntry(row: number, colour: string, name: string): Markup {
    const y = MARGIN.top + 8 + 18 * row;
    return markup`<path d="M${place(this.right + 12)} ${place(y)}h16" stroke="${colour}" stroke-width="3"/>${label(this.right + 34, y, "start", clipped(name, LONGEST_LABEL))}`;
  }

  around(title: string, content: readonly Markup[]): Markup {
    const { across, up, right, bottom, size } = this;
    const ticks = ({ min, max }: Axis, length: number): number[] => {
      const step = roundStep(((max - min) * TICK_SPACING) / length / 1.3);
      const first = Math.ceil(min / step);
      return Array.from({ length: Math.floor(max / step) - first + 1 }, (_, i) => (first + i) * step);
    };
    const [xs, ys] = [ticks(across, size.width), ticks(up, size.height)];
    const lines = [
      ...xs.map((x) => `M${place(this.x(x))} ${MARGIN.top}V${place(bottom)}`),
      ...ys.map((y) => `M${MARGIN.left} ${place(this.y(y))}H${place(right)}`),
    ];
    const middle = (MARGIN.top + bottom) / 2;
    const box = `0 0 ${MARGIN.left + PLOT_WIDTH + MARGIN.right} ${place(bottom + MARGIN.bottom)}`;
    return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="${box}" role="img" aria-label="${title}" fill="currentColor" font-family="sans-serif" font-size="12">
${content}
<path d="${lines.join("")}" stroke="currentColor" stroke-opacity="0.13"/>
<path d="M${String(MARGIN.left)} ${String(MARGIN.top)}H${place(right)}V${place(bottom)}H${String(MARGIN.left)}Z" fill="none" stroke="currentColor" stroke-opacity="0.5"/>
${xs.map((x) => label(this.x(x), bottom + 13, "middle", tickLabel(x)))}${ys.map((y) => label(MARGIN.left - 6, this.y(y), "end", tickLabel(y)))}
${label((MARGIN.left + right) / 2, bottom + 34, "middle", across.title)}
<g transform="rotate(-90 10 ${place(middle)})">${label(10, middle, "middle", up.title)}</g>
</svg>`;
  }
}
