import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { useListener } from "../state/browser.js";
import type { Example } from "../worker/examples.js";
import { FilePicker } from "./picker.js";

const EXAMPLES: Record<Example, string> = {
  "heat-exchanger": "Heat exchanger",
  "tank-level": "Tank level (integrating)",
  "distillation-column": "Distillation column (2 × 2)",
};

/** One line with an `s` beside a number or a bracket, and no delimiter. */
const isExpression = (text: string): boolean =>
  /^[^\r\n,;\t]{3,2000}$/.test(text.trim()) && /[\d(*/] ?s\b.*\)|\/ ?s\b/.test(text);

const isModel = (text: string): boolean =>
  /^\s*\{[^]*"format"\s*:\s*"deadtime-model"/.test(text) || isExpression(text);

/** Whether a file is a model. One that cannot be read is left to the reader, which says why. */
export const holdsModel = (file: File): Promise<boolean> =>
  file
    .slice(0, 4096)
    .text()
    .then(isModel, () => false);

const pasted = (text: string): File => new File([text], isModel(text) ? "pasted.txt" : "pasted.csv");

/** Takes files that are dropped anywhere on the page, and files or rows that are pasted outside a field. */
export function DropZone({ onFiles }: { onFiles(files: File[]): void }): JSX.Element | null {
  const [over, setOver] = useState(false);
  useListener(window, "dragover", (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setOver(true);
  });
  useListener(window, "dragleave", (event: DragEvent) => event.relatedTarget || setOver(false));
  useListener(window, "drop", (event: DragEvent) => {
    setOver(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    onFiles([...event.dataTransfer.files]);
  });
  useListener(window, "paste", ({ target, clipboardData }: ClipboardEvent) => {
    if (!clipboardData || (target instanceof Element && target.matches("textarea, input:not([type])")))
      return;
    // A spreadsheet puts a picture of the cells beside their text.
    const text = clipboardData.getData("text");
    if (/[\r\n]/.test(text.trim()) || isExpression(text)) onFiles([pasted(text)]);
    else if (clipboardData.files.length > 0) onFiles([...clipboardData.files]);
  });
  return over ? <div class="dropping">Drop the file to open it</div> : null;
}

/** The ways to open a record. */
export function Opener({
  onFiles,
  onExample,
}: {
  onFiles(files: File[]): void;
  onExample(name: Example): void;
}): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const [text, setText] = useState("");
  return (
    <div class="opener">
      <div class="buttons">
        <FilePicker label="Open a file" onFiles={onFiles} />
        <button onClick={() => dialog.current?.showModal()}>Paste</button>
        <select
          aria-label="Examples"
          onChange={({ currentTarget }) => {
            onExample(currentTarget.value as Example);
            currentTarget.value = "";
          }}
        >
          <option value="" hidden>
            Examples
          </option>
          {Object.entries(EXAMPLES).map(([name, title]) => (
            <option value={name}>{title}</option>
          ))}
        </select>
      </div>
      <p class="quiet">
        Or drop CSVs, logs, workbooks, MAT-files or a saved model anywhere. They never leave this browser.
      </p>
      <dialog ref={dialog} aria-label="Paste a record">
        <form method="dialog" onSubmit={() => onFiles([pasted(text)])}>
          <label for="pasted">
            Rows from a spreadsheet or a log, with time, input and output; or a model, such as{" "}
            <code>2*exp(-3s)/(5s+1)</code>
          </label>
          <textarea
            id="pasted"
            rows={12}
            required
            spellcheck={false}
            placeholder={"time,valve,flow\n0,40,12.1\n1,45,12.1\n…"}
            onInput={({ currentTarget }) => setText(currentTarget.value)}
          />
          <div class="buttons">
            <button class="primary">Use this</button>
            <button type="button" onClick={() => dialog.current?.close()}>
              Close
            </button>
          </div>
        </form>
      </dialog>
    </div>
  );
}
