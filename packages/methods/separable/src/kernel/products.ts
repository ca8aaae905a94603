import { dot } from "@deadtime/linalg";

/** The mean product of each column of `left` with each of `right`, from row `first` on. Shared columns are summed once. */
export function meanProducts(left: Float64Array[], right: Float64Array[], first: number): Float64Array {
  const width = right.length;
  const rows = right[0].length - first;
  const M = new Float64Array(left.length * width);
  const shared = (i: number): boolean => left[i] === right[i];
  const mirrored = (i: number, j: number): boolean => j < i && shared(i) && shared(j);
  for (let i = 0; i < left.length; i += 2) {
    for (let j = 0; j < width; j += 2) {
      if (i + 1 < left.length && j + 1 < width) {
        if (mirrored(i, j) && mirrored(i + 1, j + 1)) continue;
        sumTile(left[i], left[i + 1], right[j], right[j + 1], first, M, i * width + j, width);
        continue;
      }
      for (let a = i; a < Math.min(i + 2, left.length); a++) {
        for (let b = j; b < Math.min(j + 2, width); b++) {
          if (!mirrored(a, b)) M[a * width + b] = dot(left[a].subarray(first), right[b].subarray(first));
        }
      }
    }
  }
  for (let i = 0; i < left.length; i++) {
    for (let j = 0; j < width; j++)
      M[i * width + j] = mirrored(i, j) ? M[j * width + i] : M[i * width + j] / rows;
  }
  return M;
}

/** Four sums of products in one pass, which reads half as much as four passes. They go in `M` from `at`. */
function sumTile(
  a0: Float64Array,
  a1: Float64Array,
  b0: Float64Array,
  b1: Float64Array,
  first: number,
  M: Float64Array,
  at: number,
  width: number,
): void {
  let s00 = 0,
    s01 = 0,
    s10 = 0,
    s11 = 0;
  for (let k = first | 0, rows = a0.length | 0; k < rows; k++) {
    const x0 = a0[k],
      x1 = a1[k],
      y0 = b0[k],
      y1 = b1[k];
    s00 += x0 * y0;
    s01 += x0 * y1;
    s10 += x1 * y0;
    s11 += x1 * y1;
  }
  M[at] = s00;
  M[at + 1] = s01;
  M[at + width] = s10;
  M[at + width + 1] = s11;
}
