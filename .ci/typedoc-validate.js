// A typedoc plugin. typedoc looks for undocumented exports and forgotten types only in the project's own
// package, so each library takes that place in turn.
import { Converter } from "typedoc";
import { libraries } from "./workspace.js";

export function load(app) {
  app.converter.on(Converter.EVENT_END, ({ project }) => {
    const { packageName } = project;
    for (const { name } of libraries) {
      project.packageName = name;
      app.validate(project);
    }
    project.packageName = packageName;
  });
}
