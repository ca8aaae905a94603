import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

/** Text to take elsewhere, with a button that copies it. */
export function Code({
  label,
  text,
  children,
}: {
  label: string;
  text: string;
  children?: ComponentChildren;
}): JSX.Element {
  const block = useRef<HTMLPreElement>(null);
  const [said, setSaid] = useState("");
  useEffect(() => setSaid(""), [text]);
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setSaid("Copied");
    } catch {
      // A page served over plain HTTP has no clipboard.
      if (block.current) getSelection()?.selectAllChildren(block.current);
      setSaid("Selected: copy it with your keyboard");
    }
  }
  return (
    <div class="code" role="group" aria-label={label}>
      <div class="toolbar">
        <h3>{label}</h3>
        <span class="buttons">
          <span class="quiet" role="status">
            {said}
          </span>
          <button onClick={copy}>Copy</button>
          {children}
        </span>
      </div>
      <pre ref={block} tabIndex={0}>
        {text}
      </pre>
    </div>
  );
}
