import { useEffect, useState } from "preact/hooks";

/** Listens for as long as the component is shown. */
export function useListener<Kind extends Event>(
  target: EventTarget,
  name: string,
  listener: (event: Kind) => void,
): void {
  useEffect(() => {
    target.addEventListener(name, listener as EventListener);
    return () => target.removeEventListener(name, listener as EventListener);
  }, [target, name, listener]);
}

/** The parts of the address after `#`, as in `#papers/step`. */
export function useRoute(): string[] {
  const [hash, setHash] = useState(location.hash);
  useListener(window, "hashchange", () => setHash(location.hash));
  return hash.slice(1).split("/");
}

/** Saves a file through the browser's downloads. */
export function download(name: string, content: Blob | string): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
