import { prepareExperiment } from "@deadtime/core";
import { describe, expect, it } from "vitest";
import { readExperiment } from "../../src/index.js";
import { at, csv, expectRecord, expectRefusal, file, rows } from "./record.js";

const timed = (header: string, write: (t: number) => string | number) =>
  file(`${header};u;y`, ({ t, u, y }) => `${write(t)};${u};${y}`);
const dated = (write: (parts: ReturnType<typeof at>) => string | number, from?: string, header = "stamp") =>
  timed(header, (t) => write(at(t, from)));
const midnight = "2025-02-01T23:58:00Z";

describe("time comes out in seconds", () => {
  it.each(
    Object.entries({
      "a negative origin": timed("t", (t) => t - 100),
      "Time (ms)": timed("Time (ms)", (t) => 1000 * t),
      "t [min]": timed("t [min]", (t) => t / 60),
      time_us: timed("time_us", (t) => 1e6 * t),
      "t/h": timed("t/h", (t) => t / 3600),
      "Zeit in ms": timed("Zeit in ms", (t) => 1000 * t),
      millis: timed("millis", (t) => 1000 * t),
      ElapsedMinutes: timed("ElapsedMinutes", (t) => t / 60),
      "Time (10ms)": timed("Time (10ms)", (t) => 100 * t),
      "a name in another language": timed("vreme", (t) => t),
      "seconds since midnight": timed("time", (t) => 45000 + t),
      "epoch seconds": dated(({ ms }) => ms / 1000),
      "epoch milliseconds": dated(({ ms }) => ms),
      "epoch nanoseconds": dated(({ ms }) => `${ms}000000`),
      "ISO 8601": dated(({ iso }) => iso),
      "a zone that changes": timed("stamp", (t) =>
        t < 100 ? at(t + 7200).iso.replace("Z", "+02:00") : at(t + 3600).iso.replace("Z", "+0100"),
      ),
      "a zone by name": timed("stamp", (t) =>
        t < 100 ? at(t + 7200).iso.replace("Z", " CEST") : at(t + 3600).iso.replace("Z", " CET"),
      ),
      "compact ISO": dated(({ Y, M, D, h, m, s }) => `${Y}${M}${D}T${h}${m}${s}`),
      "digits alone": dated(({ Y, M, D, h, m, s }) => Y + M + D + h + m + s),
      hhmmss: dated(({ h, m, s }) => h + m + s),
      "dotted dates across midnight": dated(({ Y, M, D, clock }) => `${D}.${M}.${Y} ${clock}`, midnight),
      "dotted clocks": dated(({ Y, M, D, h, m, s }) => `${D}/${M}/${Y} ${h}.${m}.${s}`),
      "day first": dated(({ Y, M, D, clock }) => `${D}/${M}/${Y} ${clock}`, "2025-04-30T23:58:00Z"),
      "two-digit years": dated(({ M, D, clock }) => `${D}/${M}/25 ${clock}`, "2025-04-14T23:58:00Z"),
      "month first with AM and PM": dated(
        ({ Y, M, D, twelve, half }) => `${+M}/${+D}/${Y}, ${twelve}\u202f${half}`,
      ),
      "either order within one day": dated(({ clock }) => `01/02/2025 ${clock}`),
      "month names": dated(({ D, clock }) => `${D}-Apr-25 ${clock}`),
      "foreign month names": dated(({ D, clock }) => `${D}. Mai 2025 ${clock},000`),
      ctime: dated(({ clock }) => `Mon Apr 14 ${clock} 2025`),
      "date and time columns": dated(
        ({ Y, M, D, clock }) => `${Y}-${M}-${D};${clock}`,
        midnight,
        "Date;Time",
      ),
      "time and date columns": dated(
        ({ Y, M, D, twelve, half }) => `${twelve} ${half};${Y}/${M}/${D}`,
        midnight,
        "Time;Date",
      ),
      "date and time between blanks": file(
        "stamp u y",
        ({ t, u, y }) => `2025-04-14 ${at(t).twelve} ${at(t).half} ${u} ${y}`,
      ),
      "hour, minute and second columns": dated(
        ({ h, m, s }) => `${h};${m};${s}`,
        midnight,
        "Hour;Minute;Second",
      ),
      "a clock across midnight": dated(({ clock }) => clock, midnight),
      "a twelve-hour clock across one": dated(({ twelve }) => twelve, "2025-04-14T12:58:00Z"),
      "minutes and seconds across the hour": dated(({ m, s }) => `${m}:${s}.0`),
      "pandas durations": dated(({ D, clock }) => `${+D} days ${clock}`, midnight),
      "spreadsheet day numbers": dated(({ serial }) => serial),
      "fractions of a day": dated(({ serial }) => serial % 1),
      "newest first": ["time,u,y", ...csv.trim().split("\n").slice(1).reverse(), ""].join("\n"),
      "newest first across midnight": [
        "time;u;y",
        ...dated(({ clock }) => clock, midnight)
          .trim()
          .split("\n")
          .slice(1)
          .reverse(),
        "",
      ].join("\n"),
    }),
  )("%s", (_, source) => expectRecord(source));

  it("keeps a numeric clock's origin, and counts dates from the first row", async () => {
    expect((await readExperiment(timed("t", (t) => t - 100))).experiment.time[0]).toBe(-100);
    const { experiment, start } = await readExperiment(dated(({ iso }) => iso.replace("Z", "+02:00")));
    expect([experiment.time[0], start]).toEqual([0, "2025-04-14T09:58:00Z"]);
  });

  it("says when it takes bare numbers as seconds, and obeys the unit given", async () => {
    expect((await readExperiment(csv)).notes.join()).toContain("taken as seconds");
    await expectRecord(
      timed("time (s)", (t) => t / 60),
      { timeUnit: "min" },
    );
  });

  it("takes no counter for time", async () => {
    for (const name of ["index", "Sample", "id", "#", ""]) {
      const source = timed(name, (t) => t / 2);
      await expectRefusal(source, {}, "time-required", "--dt");
      await expectRecord(source, { dt: 2 });
    }
  });

  it("takes no rising temperature for time", () =>
    expectRefusal(
      file("T,u", ({ t, u }) => `${50 - 30 * Math.exp(-t / 40)},${u}`),
      {},
      "time-required",
    ));

  it("asks when day and month can swap and that changes the intervals", async () => {
    const source = dated(({ Y, M, D, clock }) => `${D}/${M}/${Y} ${clock}`, midnight);
    await expectRefusal(source, {}, "ambiguous-date", "--date-order dmy", "--date-order mdy");
    await expectRecord(source, { dateOrder: "dmy" });
    await expectRefusal(
      dated(({ clock }) => `14/04/2025 ${clock}`),
      { dateOrder: "mdy" },
      "invalid-date",
    );
  });

  it("asks what 12:30 and ticks mean", async () => {
    const source = dated(({ m, s }) => `${m}:${s}`);
    await expectRefusal(source, {}, "ambiguous-time", "--time-unit");
    await expectRecord(source, { timeUnit: "s" });
    await expectRecord(source.replace("stamp", "Time (mm:ss)"));
    await expectRefusal(
      timed("Time (ticks)", (t) => t),
      {},
      "ambiguous-time",
    );
  });

  it("says where the clock jumps back", async () => {
    await expectRefusal(
      timed("time", (t) => t % 200),
      {},
      "time-goes-back",
      "198 s to 0 s at line 102",
    );
    await expectRefusal(
      timed("stamp", (t) => at(t < 100 ? t : t - 3600).clock),
      {},
      "time-goes-back",
      "daylight saving",
    );
  });

  it("keeps jitter and gaps as they are, and reports the gaps", async () => {
    const stamp = (t: number) => t + (t % 6) / 100 + (t > 100 ? 60 : 0);
    const { experiment, notes } = await readExperiment(timed("time", stamp));
    expect(Array.from(experiment.time)).toEqual(rows.map(({ t }) => stamp(t)));
    expect(notes.join()).toContain("1 gap");
  });

  it("keeps a step that was logged as two rows", async () => {
    const source = file("time,u,y", ({ k, t, y }) =>
      k % 4 ? `${t},${(k >> 2) % 2},${y}` : [`${t},${1 - ((k >> 2) % 2)},${y}`, `${t},${(k >> 2) % 2},${y}`],
    );
    const { time } = (await readExperiment(source)).experiment;
    expect(Array.from(time).slice(0, 7)).toEqual([0, 0, 2, 4, 6, 8, 8]);
  });

  it("spreads rows under a clock that is coarser than the sampling", async () => {
    await expectRecord(timed("time", (t) => 10 * Math.floor((t + 4) / 10)));
    await expectRecord(dated(({ Y, M, D, h, m }) => `${D}.${M}.${Y} ${h}:${m}`, "2025-04-14T11:58:40Z"));
    const measured = file("time,u,y", ({ t, u, y }) => `${10 * Math.floor(t / 10)},${u + Math.sin(t)},${y}`);
    expect((await readExperiment(measured)).experiment.time[7]).toBeCloseTo(14, 9);
    await expectRecord(
      timed("time", (t) => 5 * Math.floor(t / 5)),
      {},
      0.05,
    );
  });
});

describe("holes", () => {
  it.each([
    "",
    "NaN",
    "NULL",
    "#N/A",
    "Bad",
    "I/O Timeout",
    "unavailable",
    "-",
    "9.9E37",
    "-9999",
    "Off",
    "inf",
  ])("%j is a missing value, and is counted", async (hole) => {
    const source = file("time,u,y", ({ k, t, u, y }) => `${t},${k === 40 ? hole : u},${k % 50 ? y : hole}`);
    const { experiment, notes } = await readExperiment(source);
    const { inputs, outputs } = prepareExperiment(experiment);
    expect(Array.from(inputs[0].values)).toEqual(rows.map(({ u }) => u));
    expect(Array.from(outputs[0].values)).toEqual(rows.map(({ k, y }) => (k % 50 ? y : NaN)));
    expect(notes.join()).toMatch(/"u" has 1 missing value.*"y" has 3 missing values/);
  });

  it("skips what is not a row, and says where", async () => {
    const extra: Record<number, string> = {
      1: "time,u,y",
      5: "",
      6: ",,",
      30: "Heater on",
      31: "# 1,2,3",
      60: "1,2,3,4,5",
      119: "Mean,31,33",
    };
    const { notes } = await expectRecord(
      file("time,u,y", ({ k, t, u, y }) => [`${t},${u},${y}`, ...(k in extra ? [extra[k]] : [])]),
    );
    expect(notes).toContain("Skipped 1 line: repeated header (line 4).");
  });

  it.each(["240,35", "240,3", "240,35,4", "240,35,"])("drops the cut last line %j", (line) =>
    expectRecord(csv + line),
  );

  it("keeps the place of a missing row when time comes from a period", async () => {
    const { experiment } = await readExperiment(
      file("u,y", ({ k, u, y }) => (k === 50 ? "NaN,NaN" : `${u},${y}`)),
      { dt: 2 },
    );
    expect([experiment.time[51], experiment.outputs[0].values[51]]).toEqual([102, rows[51].y]);
  });

  it("drops values that a quality column calls bad", async () => {
    const { experiment } = await readExperiment(
      file("time,u,y,Quality", ({ k, t, u, y }) => `${t},${u},${k === 7 ? "0,Bad" : `${y},Good`}`),
    );
    expect(Array.from(experiment.outputs[0].values)).toEqual(rows.map(({ k, y }) => (k === 7 ? NaN : y)));
  });

  it("refuses a second table whose columns are in another order", () =>
    expectRefusal(`${csv}time,y,u\n240,40,35\n`, {}, "ragged-rows", "Line 122"));
});

describe("a given step", () => {
  const source = "time,y\n10,1\n12,1\n14,2\n16,3\n";
  it.each([
    [undefined, [10, 10, 12, 14, 16], [0, 5, 5, 5, 5], [NaN, 1, 1, 2, 3]],
    [9, [9, 9, 10, 12, 14, 16], [0, 5, 5, 5, 5, 5], [NaN, NaN, 1, 1, 2, 3]],
    [12, [10, 12, 14, 16], [0, 5, 5, 5], [1, 1, 2, 3]],
    [13, [10, 12, 13, 14, 16], [0, 0, 5, 5, 5], [1, 1, NaN, 2, 3]],
  ])("at %s has an exact edge", async (when, ...expected) => {
    const { time, inputs, outputs } = (await readExperiment(source, { step: { size: 5, time: when } }))
      .experiment;
    expect([time, inputs[0].values, outputs[0].values].map((values) => Array.from(values))).toEqual(expected);
  });

  it("must fall in the record", () =>
    expectRefusal(source, { step: { size: 5, time: 99 } }, "invalid-option", "from 10 to 16"));
});
