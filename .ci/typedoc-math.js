// A typedoc plugin that renders $…$ and $$…$$ as MathML, which needs no script, font or style sheet.
import katex from "@vscode/markdown-it-katex";

export function load(app) {
  app.on("bootstrapEnd", () =>
    app.options.setValue("markdownItLoader", (parser) => {
      parser.use(katex.default, { output: "mathml", throwOnError: true });
      for (const name of ["math_inline", "math_inline_block", "math_block"]) {
        const render = parser.renderer.rules[name];
        parser.renderer.rules[name] = (tokens, i, ...rest) => {
          const html = render(tokens, i, ...rest);
          if (html.includes("katex-error")) app.logger.error(`Invalid TeX: ${tokens[i].content}`);
          return html;
        };
      }
    }),
  );
}
