/** Every threshold of the scan, with its origin. A test fails until each has a log that goes wrong without it. */
export const THRESHOLDS = {
  /** A gap is this many times the longest usual interval, as in the reader's notes. */
  gapIntervals: 5,
  /** A value rests if it lasts this many rows, the fewest that a model needs, or as many usual runs. */
  restRows: 8,
  /** A frozen reading parts a log from this many rows on. If half the rows repeat by chance, that is 1 run in 30,000. */
  frozenRows: 15,
  /** Heuristic: a unit is down below this share of its usual input. A closed valve on 4–20 mA passes. */
  shutdownLevel: 1 / 3,
  /** A move in manual is this many times a change that the controller exceeds one time in ten: 4 deviations, if Gaussian. */
  manualMove: 2.5,
  /** A response is this many deviations of the output's variation before the move: the usual rule for a step test. */
  leastResponse: 4,
  /** A response has settled when twice the time adds less than this factor: after about 2.5 lags. */
  settled: 1.2,
  /** Heuristic: a model with a larger relative standard error would agree with any other. */
  mostUncertainty: 0.3,
  /** Two models differ beyond this factor, as two moves do in the default estimator… */
  differentFactor: 1.4,
  /** …if that is also this many standard errors. A short test under a wandering load understates them. */
  differentErrors: 4,
  /** Heuristic: saturation is worth a finding from this share of the time. */
  saturatedShare: 0.01,
  /** A sensor is coarse if its step is over this many deviations of the error, which then keeps to two or three values. */
  coarseStep: 1,
};
