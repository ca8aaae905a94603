import { DeadtimeError } from "@deadtime/core";
import { expose, transferHandlers } from "comlink";
import * as api from "./api.js";
import { problemOf } from "./record.js";

// Comlink would keep only an error's message, and the page needs its code and its remedy.
const thrown = transferHandlers.get("throw");
if (thrown) {
  transferHandlers.set("throw", {
    ...thrown,
    serialize: (wrapped) => {
      const { value } = wrapped as { value: unknown };
      return thrown.serialize({ value: value instanceof DeadtimeError ? problemOf(value) : value });
    },
  });
}

expose(api);
