// Linear algebra beside the JavaScript libraries and NumPy: `npm run bench -- linalg`.
import { linalgTable } from "./linalg/table.js";
import { describeHardware } from "./support/hardware.js";

console.log(`${linalgTable()}\n\n${describeHardware()}`);
