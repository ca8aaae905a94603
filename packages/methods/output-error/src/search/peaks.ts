/** A peak is a seed if it explains this share of what the best does: the grid of poles costs up to the rest. */
const CONTENDER = 0.85;

/** Two peaks are one hill unless the score dips by this share of the best between them. */
const PROMINENCE = 0.012;

/** The lags of the highest hills, best first. There is always one. */
export function peaks(score: Float64Array, count: number): number[] {
  let top = 0;
  for (let d = 1; d < score.length; d++) if (score[d] > score[top]) top = d;
  const dip = PROMINENCE * score[top];
  const found: number[] = [];
  let peak = 0;
  let valley = 0;
  let rising = true;
  for (let d = 0; d <= score.length; d++) {
    const value = d < score.length ? score[d] : -Infinity;
    if (!rising) {
      valley = Math.min(valley, value);
      if (value > valley + dip) [rising, peak] = [true, d];
    } else if (value > score[peak]) peak = d;
    else if (value < score[peak] - dip) {
      if (score[peak] >= CONTENDER * score[top]) found.push(peak);
      [rising, valley] = [false, value];
    }
  }
  // A periodic input has many equal hills, and then the first two, of either sign, are the likeliest.
  const first = count > 2 ? found.slice(0, 2) : [];
  return [...new Set([...found.sort((a, b) => score[b] - score[a]).slice(0, count), ...first])];
}
