// The theme is the system's until the reader picks one.
import { h } from "../ui/dom.ts";

const STORAGE_KEY = "devnode-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

/** A browser that blocks site data throws on any use of storage. The choice then lasts as long as the page. */
function withStorage<T>(use: (storage: Storage) => T): T | null {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

export function themeButton(): HTMLElement {
  const button = h("button", { type: "button", class: "theme", "aria-label": "Dark theme", title: "Switch between light and dark" });
  let chosen = withStorage((storage) => storage.getItem(STORAGE_KEY));
  const isDark = () => (chosen ? chosen === "dark" : systemIsDark.matches);
  function apply(): void {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    button.ariaPressed = String(isDark());
  }
  button.addEventListener("click", () => {
    const theme = isDark() ? "light" : "dark";
    chosen = theme;
    withStorage((storage) => storage.setItem(STORAGE_KEY, theme));
    apply();
  });
  systemIsDark.addEventListener("change", apply);
  apply();
  return button;
}
