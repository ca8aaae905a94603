// Objects of MATLAB's newer classes, such as timeseries. MathWorks does not document how they are saved; this follows
// docs/subsystem_data_format.md of foreverallama/matio. A variable holds only the numbers of its objects. Their
// properties are in one cell array: an index, an empty cell, every property's value, and last the classes' defaults.
import { DeadtimeError } from "@deadtime/core";
import { viewOf } from "../format.js";
import { type Budget, DEEPEST, type Fields, nameIn, OTHER, type Value } from "./value.js";

/** Opens a reference, which goes on with its number of dimensions, its shape, its objects and their class. */
const REFERENCE = 0xdd000000;

/** What the index says of one object. */
type Describe = (id: number) => { className: string; fields: Fields };

/** Variables in which each reference has become a struct with its class. Objects that cannot be made out are `other`. */
export function withObjects(
  variables: Fields,
  cells: () => Value | undefined,
  little: boolean,
  budget: Budget,
): Fields {
  let describe: Describe | undefined;
  let tried = false;
  const made = new Map<number, Fields>();

  function objectsAt(reference: Float64Array, depth: number): Value {
    try {
      if (!tried) {
        tried = true;
        describe = readIndex(cells(), little);
      }
      const lookUp = describe;
      if (!lookUp) return OTHER;
      const found = Array.from(reference.subarray(2 + reference[1], -1), (id) => {
        budget.value();
        const { className, fields } = lookUp(id);
        // An object may refer to one that refers back to it, which then finds it empty.
        if (!made.has(id)) made.set(id, new Map()).set(id, resolveAll(fields, depth + 1));
        return { className, fields: made.get(id) as Fields };
      });
      return { kind: "struct", className: found[0]?.className, items: found.map(({ fields }) => fields) };
    } catch (error) {
      if (error instanceof DeadtimeError && error.code === "too-large") throw error;
      return OTHER;
    }
  }

  function resolve(value: Value, depth: number): Value {
    budget.spend(100);
    if (depth > DEEPEST) return OTHER;
    if (value.kind === "cell")
      return { ...value, items: value.items.map((item) => resolve(item, depth + 1)) };
    if (value.kind === "struct")
      return { ...value, items: value.items.map((item) => resolveAll(item, depth + 1)) };
    return value.kind === "numbers" && value.values[0] === REFERENCE && value.values[1] === 2
      ? objectsAt(value.values, depth)
      : value;
  }

  function resolveAll(fields: Fields, depth: number): Fields {
    return new Map([...fields].map(([name, value]) => [name, resolve(value, depth)]));
  }
  return resolveAll(variables, 0);
}

/** Reads the index: a version, the number of names, where each region begins, the names, and the regions. */
function readIndex(holder: Value | undefined, little: boolean): Describe {
  const cells = holder?.kind === "cell" ? holder.items : [];
  const [index, defaults] = [cells[0], cells[cells.length - 1]];
  if (index.kind !== "numbers") throw new Error("There is no index.");
  const bytes = Uint8Array.from(index.values);
  const word = (at: number): number => viewOf(bytes).getUint32(at, little);
  if (word(0) < 2 || word(0) > 4) throw new Error("The version is not known.");
  const [classes, converted, objects, plain, end] = [8, 12, 16, 20, 24].map(word);
  const names = [""];
  for (let at = 40; names.length <= word(4) && at > 0; at = bytes.indexOf(0, at) + 1)
    names.push(nameIn(bytes.subarray(at)));

  /** Where each list of properties begins. It has a count, three words for each, and padding to eight bytes. */
  function listsIn(from: number, to: number): number[] {
    const starts: number[] = [];
    for (let at = from; at < to; at += 8 * Math.ceil((4 + 12 * word(at)) / 8)) starts.push(at);
    return starts;
  }
  const lists = [listsIn(converted, objects), listsIn(plain, end)];

  return (id) => {
    const [classId, convertedId, plainId] = [0, 12, 16].map((field) => word(objects + 24 * id + field));
    const preset = defaults.kind === "cell" ? defaults.items[classId] : undefined;
    const fields: Fields = new Map(preset?.kind === "struct" ? preset.items[0] : []);
    const start = convertedId > 0 ? lists[0][convertedId] : lists[1][plainId];
    for (let k = 0; k < word(start); k++) {
      const [name, type, value] = [4, 8, 12].map((field) => word(start + 12 * k + field));
      // A property is a name, a cell, or else a small number that is of no use here.
      if (type < 2)
        fields.set(
          names[name] ?? "",
          type === 0 ? { kind: "text", text: names[value] ?? "" } : (cells[value + 2] ?? OTHER),
        );
    }
    return { className: names[word(classes + 16 * classId + 4)] ?? "", fields };
  };
}
