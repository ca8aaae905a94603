import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Slider } from "../parts/controls.js";
import { withMinus } from "../parts/format.js";
import { ProblemAlert, Progress, Warnings } from "../parts/messages.js";
import { Table } from "../parts/table.js";
import { Plot } from "../plot/plot.js";
import { SearchPlot } from "../plot/search-map.js";
import { lanes } from "../state/lane.js";
import { useTask } from "../state/use-task.js";
import type { Paper } from "../worker/papers/index.js";

interface Entry {
  title: string;
  authors: string;
  plant: string;
  about: string;
  /** The noise in percent: where the slider starts and ends, and what it is a share of. */
  noise: [number, number, string];
}

const ENTRIES: Record<Paper, Entry> = {
  step: {
    title: "A step, without iteration",
    authors: "Fedele, 2009",
    plant: "y′ + y = u(t − 1)",
    about:
      "Integrals of a step response obey one algebraic equation in the lag and the delay, so the test need not run until it settles. Four older recipes run on the same record.",
    noise: [10, 50, "RMS"],
  },
  moments: {
    title: "Moments of a pulse",
    authors: "Kim and Jin, 2013",
    plant: "2y′ + y = u(t − 3)",
    about:
      "The area, centre and spread of a pulse response give the gain, the lag and the delay in closed form. The plant ends the test where it began.",
    noise: [10, 50, "RMS"],
  },
  pulse: {
    title: "A pulse on a moving plant",
    authors: "Wang, Liu and Hang, 2005",
    plant: "y″ + a₁y′ + a₀y = b₀u(t − d) + c",
    about:
      "The plant starts away from rest, under an unknown constant disturbance. The decay after the pulse gives the poles; the response during it then gives the gain and the delay.",
    noise: [3, 25, "mean size"],
  },
  tracker: {
    title: "Tracking a drifting delay",
    authors: "Ollivier, Moutaouakil and Sadik, 2007",
    plant: "y″ = a₀y + a₁y′ + b u(t − h(t))",
    about:
      "Modulating functions estimate the coefficients, the noise-free output and the delay one sample at a time. The delay drifts between 2.7 and 3.9\u00a0s, and the estimate follows a few seconds behind.",
    noise: [10, 50, "standard deviation"],
  },
  search: {
    title: "A global search for two delays",
    authors: "Yang, Iemura, Kanae and Wada, 2005",
    plant: "y″ + a₁y′ + a₂y = b₁u₁(t − τ₁) + b₂u₂(t − τ₂)",
    about:
      "From delays of 1 s each, a local search stops in the nearest dip, while random perturbations carry the global one to the deepest. Noise biases least squares (GSEPNLS), and instrumental variables (GSEPNIV) remove that bias.",
    noise: [30, 100, "standard deviation"],
  },
};

function Example({ paper }: { paper: Paper }): JSX.Element {
  const {
    title,
    authors,
    plant,
    about,
    noise: [usual, most, measure],
  } = ENTRIES[paper];
  const [noise, setNoise] = useState(usual);
  const [seed, setSeed] = useState(1);
  const task = useTask(
    (signal) => lanes.quick.run(signal, (api) => api.runPaper(paper, noise / 100, seed), 3000),
    [noise, seed],
    true,
  );
  const result = task.value;
  return (
    <main tabIndex={-1} aria-busy={task.busy}>
      <Progress task={task} label="Simulating" />
      <div class="result">
        <section class="card">
          <h2>{title}</h2>
          <p class="quiet">{authors}</p>
          <p class="formula equation">{plant}</p>
          <p>{about}</p>
          <Slider
            label="Noise"
            text={`${noise} %`}
            min={0}
            max={most}
            step={1}
            value={noise}
            onChange={setNoise}
          />
          <p class="quiet">As a share of the output’s {measure}.</p>
          <button onClick={() => setSeed(seed + 1)}>Draw new noise</button>
        </section>
        <section class="card" aria-label="Result">
          {task.problem && <ProblemAlert problem={task.problem} />}
          {result?.map && <SearchPlot {...result.map} />}
          {result?.figures.map((figure, _, all) => (
            <Plot {...figure} height={all.length > 1 ? 210 : 320} />
          ))}
          {result && (
            <Table label="Estimates" columns={["", ...result.columns]}>
              {result.rows.map(({ label, values }, k) => (
                <tr class={k === 0 ? "used" : ""}>
                  <th scope="row">{label}</th>
                  {typeof values === "string" ? (
                    <td colSpan={result.columns.length} class="prose quiet">
                      {values}
                    </td>
                  ) : (
                    values.map((value) => <td>{withMinus(value.toFixed(3))}</td>)
                  )}
                </tr>
              ))}
            </Table>
          )}
          <Warnings warnings={result?.warnings ?? []} />
        </section>
      </div>
    </main>
  );
}

/** An example from each of the five papers, simulated here. */
export function PapersView({ chosen = "" }: { chosen?: string }): JSX.Element {
  const paper = Object.hasOwn(ENTRIES, chosen) ? (chosen as Paper) : "step";
  return (
    <>
      <aside aria-label="Papers">
        <nav class="papers" aria-label="Papers">
          {Object.entries(ENTRIES).map(([name, { title, authors }]) => (
            <a href={`#papers/${name}`} aria-current={name === paper ? "page" : undefined}>
              <b>{title}</b> <small>{authors}</small>
            </a>
          ))}
        </nav>
      </aside>
      <Example key={paper} paper={paper} />
    </>
  );
}
