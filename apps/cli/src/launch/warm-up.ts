// The build runs this once, on a record that it pipes in, to save the bytecode that a fit needs.
import { load } from "./load.js";

const { exports, saveCache } = load(new URL(".", import.meta.url));
await exports.run(["identify", "-"]);
saveCache();
