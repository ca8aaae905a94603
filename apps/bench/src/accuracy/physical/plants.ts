// Plants from their balances of heat, mass and momentum, in SI units. None of the estimator's models matches one exactly.
import type { Draw } from "../draw.js";

/** $\dot x = f(x, u)$ and $y = h(x)$, with a command from 0 to 1 that arrives after a delay. */
export interface PhysicalPlant {
  states: number;
  rates(x: Float64Array, u: number): number[];
  output(x: Float64Array): number;
  delay: number;
  /** The lowest command that a test uses. */
  least: number;
  /** The kinds of actuator that describe something which the plant has. */
  actuators: string[];
  /** The longest sample period that anyone would log it at. */
  period?: number;
}

const LINEAR = { least: 0, actuators: [] };
const CURVED = { least: 0, actuators: ["curve"] };

const root = (x: number): number => Math.sqrt(Math.max(1e-6, x));

export const PLANTS: Record<string, (draw: Draw) => PhysicalPlant> = {
  "oven with a slow wall": (draw) => {
    const [element, air, wall] = [draw.spread(150, 500), draw.spread(600, 1500), draw.spread(2000, 9000)];
    const [toAir, toWall, leak, loss] = [draw.spread(6, 15), draw.spread(5, 15), 2, draw.spread(2, 6)];
    const probe = draw.spread(4, 15);
    return {
      ...LINEAR,
      states: 4,
      rates: ([e, a, w, p], u) => [
        (1500 * u - toAir * (e - a)) / element,
        (toAir * (e - a) - toWall * (a - w) - leak * a) / air,
        (toWall * (a - w) - loss * w) / wall,
        (a - p) / probe,
      ],
      output: (x) => 20 + x[3],
      delay: draw.between(1, 4),
    };
  },
  "radiating hot end": (draw) => {
    const [core, block, probe] = [draw.spread(1, 3), draw.spread(10, 25), draw.spread(1.5, 6)];
    const [contact, loss, radiance] = [
      draw.spread(0.5, 1.2),
      draw.spread(0.07, 0.12),
      draw.spread(3e-11, 1e-10),
    ];
    return {
      ...CURVED,
      states: 3,
      rates: ([c, b, p], u) => [
        (35 * u - contact * (c - b)) / core,
        (contact * (c - b) - loss * b - radiance * ((b + 293) ** 4 - 293 ** 4)) / block,
        (b - p) / probe,
      ],
      output: (x) => 20 + x[2],
      delay: draw.between(0.2, 1),
    };
  },
  boiler: (draw) => {
    const [element, shell, water] = [draw.spread(60, 200), draw.spread(400, 900), draw.spread(500, 1500)];
    const [contact, film, loss] = [draw.spread(8, 20), draw.spread(10, 30), draw.spread(1, 2.5)];
    const probe = draw.spread(2, 8);
    return {
      ...LINEAR,
      states: 4,
      rates: ([e, s, w, p], u) => [
        (200 * u - contact * (e - s)) / element,
        (contact * (e - s) - film * (s - w) - loss * s) / shell,
        (film * (s - w)) / water,
        (s - p) / probe,
      ],
      output: (x) => 20 + x[3],
      delay: draw.between(0.5, 3),
    };
  },
  "conduction along a rod": (draw) => {
    const [conduction, loss] = [draw.spread(0.03, 0.1), draw.spread(0.001, 0.004)];
    const sensor = Math.floor(draw.between(2, 7));
    return {
      ...LINEAR,
      states: 10,
      rates: (x, u) =>
        [...x].map((t, i) => {
          const flow = (x[i - 1] ?? t) - 2 * t + (x[i + 1] ?? t);
          return conduction * flow - loss * t + (i === 0 ? u : 0);
        }),
      output: (x) => 20 + x[sensor],
      delay: 0,
    };
  },
  room: (draw) => {
    const [radiator, air, walls] = [draw.spread(3e4, 8e4), draw.spread(1.5e5, 4e5), draw.spread(2e6, 8e6)];
    const [emission, toWalls] = [draw.spread(40, 70), draw.spread(100, 300)];
    const [draught, loss] = [draw.spread(25, 50), draw.spread(20, 50)];
    return {
      ...LINEAR,
      states: 3,
      rates: ([r, a, w], u) => [
        (1500 * u - emission * (r - a)) / radiator,
        (emission * (r - a) - toWalls * (a - w) - draught * a) / air,
        (toWalls * (a - w) - loss * w) / walls,
      ],
      output: (x) => 10 + x[1],
      delay: draw.between(60, 300),
      period: 120,
    };
  },
  "two gravity tanks": (draw) => {
    const [upper, lower, pump] = [draw.spread(5, 25), draw.spread(20, 60), draw.spread(0.5, 2)];
    return {
      ...CURVED,
      least: 0.35,
      states: 3,
      rates: ([q, a, b], u) => [(u - q) / pump, (q - root(a)) / upper, (root(a) - root(b)) / lower],
      output: (x) => 0.4 * x[2],
      delay: draw.between(0.5, 3),
    };
  },
  "jacketed reactor": (draw) => {
    const [residence, jacket, probe] = [draw.spread(300, 900), draw.spread(40, 150), draw.spread(8, 25)];
    const [transfer, heat, speed] = [draw.spread(1.5, 3), draw.between(15, 40), draw.spread(0.2, 0.6)];
    return {
      ...CURVED,
      states: 4,
      rates: ([j, c, t, p], u) => {
        const reaction = speed * Math.exp(t / 18) * c;
        return [
          (40 * u - j + 0.3 * (t - j)) / jacket,
          (1 - c - reaction) / residence,
          (heat * reaction - t + transfer * (j - t)) / residence,
          (t - p) / probe,
        ];
      },
      output: (x) => 40 + x[3],
      delay: draw.between(5, 20),
    };
  },
  "heat exchanger, by its flow": (draw) => {
    const [transit, units, valve, probe] = [
      draw.spread(8, 25),
      draw.spread(0.5, 1.2),
      draw.spread(2, 6),
      draw.spread(3, 9),
    ];
    const cells = 6;
    return {
      ...CURVED,
      least: 0.4,
      states: cells + 2,
      rates: (x, u) => {
        const flow = x[cells];
        const tube = [...x.subarray(0, cells)].map((t, i) => {
          return (cells * flow * ((x[i - 1] ?? 0) - t) + units * (80 - t)) / transit;
        });
        return [...tube, (u - flow) / valve, (x[cells - 1] - x[cells + 1]) / probe];
      },
      output: (x) => 20 + x[cells + 1],
      delay: draw.between(0.5, 3),
    };
  },
  "motor with friction": (draw) => {
    const [mechanical, friction] = [draw.spread(0.1, 0.4), draw.between(0.03, 0.12)];
    const [electrical, encoder] = [mechanical * draw.spread(0.03, 0.15), mechanical * draw.spread(0.05, 0.2)];
    return {
      least: 0,
      actuators: ["dead-zone", "backlash", "stiction", "curve"],
      states: 3,
      rates: ([i, w, p], u) => [
        (u - i - w) / electrical,
        (i - 0.1 * w - friction * Math.tanh(w / 0.005)) / mechanical,
        (w - p) / encoder,
      ],
      output: (x) => 300 * x[2],
      delay: draw.between(0.002, 0.01),
    };
  },
  propeller: (draw) => {
    const [inertia, drag] = [draw.spread(0.08, 0.3), draw.spread(0.3, 1.5)];
    const [driver, cell] = [draw.spread(0.01, 0.03), draw.spread(0.01, 0.04)];
    return {
      ...CURVED,
      least: 0.25,
      states: 3,
      rates: ([v, w, f], u) => [(u - v) / driver, (v - w - drag * w * w) / inertia, (w * w - f) / cell],
      output: (x) => 12 * x[2],
      delay: draw.between(0.005, 0.02),
    };
  },
  "flexible drive": (draw) => {
    const [total, share] = [draw.spread(0.5, 1.5), draw.between(0.3, 0.7)];
    const [motor, load] = [total * share, total * (1 - share)];
    const [frequency, damping, current] = [
      draw.spread(15, 40),
      draw.spread(0.03, 0.12),
      draw.spread(0.005, 0.015),
    ];
    const reduced = (motor * load) / total;
    return {
      ...LINEAR,
      states: 4,
      rates: ([torque, m, twist, l], u) => {
        const shaft = reduced * frequency * (twist + 2 * damping * (m - l));
        return [
          (u - torque) / current,
          (torque - shaft - m / 2) / motor,
          frequency * (m - l),
          (shaft - l / 2) / load,
        ];
      },
      output: (x) => 100 * x[3],
      delay: draw.between(0.005, 0.015),
      period: 0.01,
    };
  },
  "Peltier cooler": (draw) => {
    const [plate, sink, probe] = [draw.spread(15, 40), draw.spread(100, 300), draw.spread(2, 6)];
    const [fins, leak] = [draw.spread(2, 4), draw.spread(0.05, 0.2)];
    return {
      ...CURVED,
      states: 3,
      rates: ([cold, hot, p], u) => {
        const current = 2 * u;
        const [joule, back] = [current * current, 0.5 * (hot - cold)];
        return [
          (joule + back - 0.05 * current * (295 + cold) - leak * cold) / plate,
          (joule - back + 0.05 * current * (295 + hot) - fins * hot) / sink,
          (cold - p) / probe,
        ];
      },
      output: (x) => 22 + x[2],
      delay: draw.between(0.3, 1.5),
    };
  },
  "dosing into a pipe": (draw) => {
    const [mixer, dispersion, analyser] = [draw.spread(10, 40), draw.spread(1, 4), draw.spread(4, 15)];
    return {
      ...LINEAR,
      states: 6,
      rates: (x, u) =>
        [...x].map((c, i) => ((x[i - 1] ?? u) - c) / (i === 0 ? mixer : i === 5 ? analyser : dispersion)),
      output: (x) => 500 * x[5],
      delay: draw.spread(10, 60),
    };
  },
  "gas vessel": (draw) => {
    const [volume, valve, line] = [draw.spread(10, 40), draw.spread(1, 3), draw.spread(0.3, 1.5)];
    return {
      ...CURVED,
      least: 0.3,
      states: 3,
      rates: ([x, p, read], u) => [(u - x) / valve, (x * root(1 - p) - root(p)) / volume, (p - read) / line],
      output: (x) => 6 * x[2],
      delay: draw.between(0.2, 1),
    };
  },
};
