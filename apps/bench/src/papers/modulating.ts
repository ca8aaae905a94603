import { onlineExamples, table0, table1, table2 } from "../modulating/tables.js";

/** The examples of Ollivier, Moutaouakil and Sadik (2007), as a Markdown section. */
export function section(): string {
  return [
    "## Modulating functions (Ollivier, Moutaouakil and Sadik, 2007)",
    "The plant is x″ = a₀x + a₁x′ + b·u(t − h), with a₀ = −0.35, a₁ = −1.2, b = 2, x(0) = 20 and x′(0) = 0.3. " +
      "σ is the standard deviation of the output's noise. Tables give the mean (standard deviation); the paper used 100 runs.",
    "### Table 0: example 2, with h = 4",
    "Nine windows of 15 s at 500 Hz, iterated from h = 0; 50 runs. Form B is the paper's, and form A the default.",
    table0(50).table,
    "### Table 1: the same after least-squares refinement",
    "The paper prints only standard deviations; 40 runs.",
    table1(40).table,
    "### Table 2: example 3, x″(t) + a·x(t − h₁) = b·u(t − h₂)",
    "The truth is a = 2.7, b = 1.5, h₁ = 2 and h₂ = 4. Twenty windows of 10 s, iterated from both delays at 0; 100 runs.",
    table2(100).table,
    "### Examples 1, 4 and 5: online",
    "The paper shows only curves, so these are RMS errors against the truth, for σ = 5 at 100 Hz; mean of 10 runs. " +
      "In example 1, a₁ falls by 0.02 a second from 30 s on. In example 4, h = 0.5 is found from 0. " +
      "The paper gives no formula for example 5's delay; here it is a sine between 2.7 and 3.9 with a period of 130 s.",
    onlineExamples(10).table,
  ].join("\n\n");
}
