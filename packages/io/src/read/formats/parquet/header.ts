// The header of a Parquet page, which is a struct in Thrift's compact protocol. hyparquet exports no reader for it.

/** Bytes, and how far they have been read. */
export interface Cursor {
  view: DataView;
  offset: number;
}

/** A struct's whole numbers, booleans and inner structs, by the number of their field. */
export interface Struct {
  numbers: (number | undefined)[];
  structs: (Struct | undefined)[];
}

/** An unsigned integer that is stored seven bits to a byte, the lowest first. */
export function readVarInt(cursor: Cursor): number {
  for (let [value, weight] = [0, 1]; weight < 2 ** 70; weight *= 128) {
    const byte = cursor.view.getUint8(cursor.offset++);
    value += (byte & 0x7f) * weight;
    if (byte < 0x80) return value;
  }
  throw new Error("The integer has no end.");
}

/** Reads a struct. It throws at any type that a page's header does not have. */
export function readStruct(cursor: Cursor, depth: number = 0): Struct {
  const struct: Struct = { numbers: [], structs: [] };
  const signed = (): number => {
    const value = readVarInt(cursor);
    return value % 2 ? -(value + 1) / 2 : value / 2;
  };
  for (let field = 0; ;) {
    const byte = cursor.view.getUint8(cursor.offset++);
    const type = byte & 15;
    if (type === 0) return struct;
    field = byte >> 4 ? field + (byte >> 4) : signed();
    if (type <= 2) struct.numbers[field] = 2 - type;
    else if (type >= 4 && type <= 6) struct.numbers[field] = signed();
    else if (type === 8) {
      const length = readVarInt(cursor);
      cursor.offset += length;
    } else if (type === 12 && depth < 4) struct.structs[field] = readStruct(cursor, depth + 1);
    else throw new Error("The type is not one of a page's header.");
  }
}
