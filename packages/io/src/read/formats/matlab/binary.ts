import type { Budget } from "./value.js";

/** A type of stored number: its size, and how to get one. */
export type NumberType = [size: number, get: (data: DataView, at: number, little: boolean) => number];

/** The types in which MAT-files store numbers. */
export const TYPES = {
  int8: [1, (data, at) => data.getInt8(at)],
  uint8: [1, (data, at) => data.getUint8(at)],
  int16: [2, (data, at, little) => data.getInt16(at, little)],
  uint16: [2, (data, at, little) => data.getUint16(at, little)],
  int32: [4, (data, at, little) => data.getInt32(at, little)],
  uint32: [4, (data, at, little) => data.getUint32(at, little)],
  single: [4, (data, at, little) => data.getFloat32(at, little)],
  double: [8, (data, at, little) => data.getFloat64(at, little)],
  int64: [8, (data, at, little) => Number(data.getBigInt64(at, little))],
  uint64: [8, (data, at, little) => Number(data.getBigUint64(at, little))],
} satisfies Record<string, NumberType>;

/** All the numbers in some bytes. */
export function decodeNumbers(
  data: DataView,
  [size, get]: NumberType,
  little: boolean,
  budget: Budget,
): Float64Array {
  const values = budget.numbers(Math.floor(data.byteLength / size));
  for (let k = 0; k < values.length; k++) values[k] = get(data, k * size, little);
  return values;
}
