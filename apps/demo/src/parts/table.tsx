import type { ComponentChildren, JSX } from "preact";

/** A table that scrolls sideways where it does not fit. */
export function Table({
  label,
  columns,
  children,
}: {
  label: string;
  columns: string[];
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class="table">
      <table aria-label={label}>
        <thead>
          <tr>{columns.map((column) => (column ? <th scope="col">{column}</th> : <td />))}</tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

/** The cell that switches to a row's choice. It stays the same button, so that the keyboard keeps its place. */
export function UseCell({ name, used, onUse }: { name: string; used: boolean; onUse(): void }): JSX.Element {
  return (
    <td class="action">
      <button aria-label={`Use ${name}`} aria-pressed={used} onClick={onUse}>
        {used ? "In use" : "Use"}
      </button>
    </td>
  );
}
