export { runJob as default } from "./work/fit.js";
