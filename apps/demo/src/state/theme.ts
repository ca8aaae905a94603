import { createContext } from "preact";
import { useState } from "preact/hooks";
import { useListener } from "./browser.js";

/** The page's colours. */
export type Theme = "light" | "dark";

/** Tells the plots, which draw on canvases, when to read their colours again. */
export const ThemeContext = createContext<Theme>("light");

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const systemTheme = (): Theme => (prefersDark.matches ? "dark" : "light");

/** The system's theme, until the user switches it. */
export function useTheme(): [Theme, (theme: Theme) => void] {
  const [theme, setTheme] = useState(systemTheme);
  useListener(prefersDark, "change", () => setTheme(systemTheme()));
  document.documentElement.dataset.theme = theme;
  return [theme, setTheme];
}
