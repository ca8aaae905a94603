// Writers of MATLAB's and Octave's files, by the published layouts.
import { zlibSync } from "fflate";
import { File, type Group, ready, type Reference } from "h5wasm";

/** A cell array. */
export class Cell {
  constructor(readonly items: MatValue[]) {}
}

/** An object. One of an `old` class is saved as a struct is, and any other in the file's subsystem. */
export class Instance {
  constructor(
    readonly className: string,
    readonly fields: Struct,
    readonly old = false,
  ) {}
}

type Struct = { [field: string]: MatValue };

/** A list of lists is a matrix, given column by column, and a list of structs is a struct array. */
export type MatValue = number[] | number[][] | string | Struct | Struct[] | Cell | Instance;

const isNumbers = (value: MatValue): value is number[] | number[][] =>
  Array.isArray(value) && (value.length === 0 || typeof value.flat()[0] === "number");
const shapeOf = (value: number[] | number[][]) =>
  Array.isArray(value[0]) ? [value[0].length, value.length] : [Math.min(1, value.length), value.length];

/** A timeseries. An `even` one keeps only its start and increment, as MATLAB's does. */
export const timeseries = (name: string, time: number[], data: number[], even: boolean, unit = "seconds") =>
  new Instance("timeseries", {
    Name: name,
    DataInfo: new Instance("datametadata", { Units: "K" }),
    TimeInfo: new Instance("timemetadata", {
      Units: unit,
      Length: [time.length],
      ...(even ? { Start_: [time[0]], Increment_: [time[1] - time[0]], Time_: [] } : { Time_: time }),
    }),
    Data_: [data],
  });

function numbers(size: 4 | 8, values: number[], little = true) {
  const view = new DataView(new ArrayBuffer(size * values.length));
  values.forEach((value, k) => view[size === 4 ? "setUint32" : "setFloat64"](size * k, value, little));
  return Buffer.from(view.buffer);
}

/** Gathers the objects of a file. `refer` gives what stands in an object's place, and `cells` the subsystem's content. */
function createSubsystem() {
  const [names, objects, properties, values] = [[] as string[], [0, 0, 0, 0, 0, 0], [0, 0], [] as MatValue[]];
  const classes = [0, 0, 0, 0];
  const nameOf = (name: string) => names.indexOf(name) + 1 || names.push(name);
  function refer({ className, fields }: Instance): number[] {
    const list = Object.entries(fields).flatMap(([name, value]) => {
      const stored = value instanceof Instance ? refer(value) : value;
      return [nameOf(name), 1, values.push(stored) - 1];
    });
    const id = objects.length / 6;
    classes.push(0, nameOf(className), 0, 0);
    objects.push(id, 0, 0, 0, id, id);
    properties.push(list.length / 3, ...list, ...(list.length % 2 ? [] : [0]));
    return [0xdd000000, 2, 1, 1, id, id];
  }
  function cells() {
    const text = Buffer.from(`${names.join("\0")}\0`);
    const regions = [
      Buffer.concat([text, Buffer.alloc(-text.length & 7)]),
      ...[classes, [0, 0], objects, properties].map((words) => numbers(4, words)),
    ];
    const ends = regions.map((_, k) => 40 + Buffer.concat(regions.slice(0, k + 1)).length);
    const index = Buffer.concat([
      numbers(4, [4, names.length, ...ends, ends[4], ends[4], ends[4]]),
      ...regions,
    ]);
    return new Cell([[...index], [], ...values, [], [], new Cell([])]);
  }
  return { refer, cells, used: () => values.length > 0 };
}

/** A level-5 MAT-file. */
export function matFile(variables: Struct, { compressed = false, little = true } = {}) {
  const subsystem = createSubsystem();
  const words = (...values: number[]) => numbers(4, values, little);
  const element = (type: number, data: Uint8Array, pad = true) =>
    Buffer.concat([words(type, data.length), data, Buffer.alloc(pad ? -data.length & 7 : 0)]);
  const text = (content: string) => element(1, Buffer.from(content));
  const opaque = (name: string, className: string, content: MatValue) =>
    element(
      14,
      Buffer.concat([
        element(6, words(17, 0)),
        text(name),
        text("MCOS"),
        text(className),
        variable("", content),
      ]),
    );
  function variable(name: string, value: MatValue | Buffer): Buffer {
    if (value instanceof Uint8Array) return value;
    const matrix = (kind: number, shape: number[], ...content: Buffer[]) =>
      element(
        14,
        Buffer.concat([element(6, words(kind, 0)), element(5, words(...shape)), text(name), ...content]),
      );
    if (typeof value === "string") return matrix(4, [1, value.length], element(16, Buffer.from(value)));
    if (isNumbers(value)) return matrix(6, shapeOf(value), element(9, numbers(8, value.flat(), little)));
    if (value instanceof Cell)
      return matrix(1, [1, value.items.length], ...value.items.map((item) => variable("", item)));
    if (value instanceof Instance && !value.old) return opaque(name, value.className, subsystem.refer(value));
    const items = [value instanceof Instance ? value.fields : value].flat();
    const names = Object.keys(items[0]).map((key) => key.padEnd(32, "\0"));
    const content = [
      element(5, words(32)),
      text(names.join("")),
      ...items.flatMap(Object.values).map((field) => variable("", field)),
    ];
    return value instanceof Instance
      ? matrix(3, [1, 1], text(value.className), ...content)
      : matrix(2, [1, items.length], ...content);
  }
  const all = Object.entries(variables).map(([name, value]) => variable(name, value));
  if (subsystem.used()) {
    const holder = variable("", { MCOS: opaque("", "FileWrapper__", subsystem.cells()) as never });
    all.push(variable("", [0, 1, 73, 77, 0, 0, 0, 0, ...holder]));
  }
  const header = Buffer.from("MATLAB 5.0 MAT-file".padEnd(124) + (little ? "\0\x01IM" : "\x01\0MI"));
  return Buffer.concat([
    header,
    ...all.map((bytes) => (compressed ? element(15, zlibSync(bytes), false) : bytes)),
  ]);
}

/** A level-4 MAT-file. */
export function level4File(variables: Record<string, string | number[] | number[][]>, little = true) {
  return Buffer.concat(
    Object.entries(variables).flatMap(([name, value]) => {
      const data = typeof value === "string" ? [...Buffer.from(value)] : value;
      const type = (little ? 0 : 1000) + Number(typeof value === "string");
      return [
        numbers(4, [type, ...shapeOf(data), 0, name.length + 1], little),
        Buffer.from(`${name}\0`),
        numbers(8, data.flat(), little),
      ];
    }),
  );
}

/** What Octave's `save` writes by default. */
export function octaveText(variables: Struct): string {
  function variable(name: string, value: MatValue): string {
    const lines = (type: string, ...rest: string[]) =>
      [`# name: ${name}`, `# type: ${type}`, ...rest, "", ""].join("\n");
    if (typeof value === "string")
      return lines("string", "# elements: 1", `# length: ${Buffer.byteLength(value)}`, value);
    if (isNumbers(value)) {
      const [[height, width], flat] = [shapeOf(value), value.flat()];
      const body = Array.from(
        { length: height },
        (_, r) => ` ${flat.filter((_, k) => k % height === r).join(" ")}`,
      );
      return flat.length === 1
        ? lines("scalar", String(flat[0]))
        : lines("matrix", `# rows: ${height}`, `# columns: ${width}`, ...body);
    }
    if (value instanceof Cell)
      return lines(
        "cell",
        "# rows: 1",
        `# columns: ${value.items.length}`,
        ...value.items.map((item) => variable("<cell-element>", item)),
      );
    const fields = Array.isArray(value)
      ? Object.keys(value[0]).map((key) => variable(key, new Cell(value.map((item) => item[key]))))
      : Object.entries(value as Struct).map(([key, field]) => variable(key, field));
    const [type, count] = Array.isArray(value) ? ["struct", value.length] : ["scalar struct", 1];
    return lines(type, "# ndims: 2", ` 1 ${count}`, `# length: ${fields.length}`, ...fields);
  }
  return `# Created by Octave 7.3.0\n${Object.entries(variables)
    .map(([name, value]) => variable(name, value))
    .join("")}`;
}

/** The bytes of an HDF5 file that `fill` has written. */
export async function hdf5(fill: (root: Group) => void) {
  const { FS } = await ready;
  const root = new File("/written.h5", "w");
  fill(root);
  root.close();
  return Buffer.from(FS.readFile("/written.h5"));
}

/** A MAT-file of version 7.3. */
export async function hdf5File(variables: Struct) {
  const subsystem = createSubsystem();
  const bytes = await hdf5((root) => {
    const store = root.create_group("#refs#");
    let stored = 0;
    const refer = (items: MatValue[]): Reference[] =>
      items.map((item) => write(store, `r${stored++}`, item).create_reference());
    function write(
      group: Group,
      name: string,
      value: MatValue,
    ): Pick<Group, "create_reference" | "create_attribute"> {
      const marked = (kind: string, node: ReturnType<typeof write>) => (
        node.create_attribute("MATLAB_class", kind, null, `S${kind.length}`),
        node
      );
      if (
        typeof value === "string"
          ? value === ""
          : value instanceof Cell
            ? value.items.length === 0
            : isNumbers(value) && value.length === 0
      ) {
        const node = group.create_dataset({ name, data: new Uint32Array(2) });
        node.create_attribute("MATLAB_empty", 1, null, "<B");
        return marked("double", node);
      }
      if (typeof value === "string")
        return marked(
          "char",
          group.create_dataset({
            name,
            data: Uint16Array.from(value, (letter) => letter.charCodeAt(0)),
            shape: [value.length, 1],
          }),
        );
      if (isNumbers(value)) {
        const shape = shapeOf(value).reverse();
        const packing = value.flat().length > 100 && { chunks: shape, compression: "gzip" as const };
        return marked(
          "double",
          group.create_dataset({ name, data: Float64Array.from(value.flat()), shape, ...packing }),
        );
      }
      if (value instanceof Cell)
        return marked("cell", group.create_dataset({ name, data: refer(value.items) }));
      if (value instanceof Instance && !value.old)
        return marked(
          value.className,
          group.create_dataset({ name, data: Uint32Array.from(subsystem.refer(value)), shape: [1, 6] }),
        );
      const node = group.create_group(name);
      if (Array.isArray(value))
        for (const key of Object.keys(value[0]))
          node.create_dataset({ name: key, data: refer(value.map((item) => item[key])) });
      else
        for (const [key, field] of Object.entries(value instanceof Instance ? value.fields : value))
          write(node, key, field);
      return marked(value instanceof Instance ? value.className : "struct", node);
    }
    for (const [name, value] of Object.entries(variables)) write(root, name, value);
    if (subsystem.used()) write(root.create_group("#subsystem#"), "MCOS", subsystem.cells());
  });
  return Buffer.concat([Buffer.from("MATLAB 7.3 MAT-file".padEnd(512)), bytes]);
}
