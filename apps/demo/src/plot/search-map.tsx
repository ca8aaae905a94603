import type { JSX } from "preact";
import type { SearchMap } from "../worker/papers/types.js";
import { Swatch } from "./plot.js";

const SIDE = 360;

function Path({ points, color, scale }: { points: number[][]; color: string; scale: number }): JSX.Element {
  const placed = points.map(([x, y]) => [x * scale, SIDE - y * scale]);
  return (
    <g class="path" style={{ color: `var(--${color})` }}>
      <polyline points={placed.join(" ")} />
      {placed.map(([x, y], k) => (
        <circle cx={x} cy={y} r={k === placed.length - 1 ? 4.5 : 2.2} />
      ))}
    </g>
  );
}

/** The paths of a global and a local search over the contours of their cost. */
export function SearchPlot({ maxDelay, contours, global, local, truth }: SearchMap): JSX.Element {
  const scale = SIDE / maxDelay;
  const ticks = [0, 1, 2, 3, 4, 5].map((k) => (k * maxDelay) / 5);
  return (
    <figure class="plot map">
      <figcaption>
        <b>Cost over both delays</b>
        <span class="legend">
          <span>
            <Swatch color="model" kind="band" />
            Lower cost
          </span>
          <span>
            <Swatch color="alert" />
            Global search
          </span>
          <span>
            <Swatch color="text" />
            Local search
          </span>
          <span>◯ True delays</span>
        </span>
      </figcaption>
      <svg
        viewBox={`-42 -10 ${SIDE + 54} ${SIDE + 50}`}
        role="img"
        aria-label="The paths of both searches over the contours of the cost"
      >
        <g class="contours" transform={`translate(0 ${SIDE}) scale(${scale} ${-scale})`}>
          {contours.map((d) => (
            <path d={d} />
          ))}
        </g>
        <rect width={SIDE} height={SIDE} />
        <Path points={global} color="alert" scale={scale} />
        <Path points={local} color="text" scale={scale} />
        <circle class="truth" cx={truth[0] * scale} cy={SIDE - truth[1] * scale} r="9" />
        {ticks.map((tick) => (
          <>
            <text x={tick * scale} y={SIDE + 16}>
              {tick}
            </text>
            <text x="-12" y={SIDE - tick * scale + 4}>
              {tick}
            </text>
          </>
        ))}
        <text x={SIDE / 2} y={SIDE + 34}>
          First delay τ₁ (s)
        </text>
        <text transform={`translate(-29 ${SIDE / 2}) rotate(-90)`}>Second delay τ₂ (s)</text>
      </svg>
    </figure>
  );
}
