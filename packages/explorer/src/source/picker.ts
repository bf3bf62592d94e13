import type { SourceFile } from "../node/debugging.ts";
import { currentRoute, withParameters } from "../route.ts";
import { select } from "../ui/form.ts";
import { kept } from "../ui/patch.ts";

/** Chooses the file on show, through the URL's `source`. Call `showChoice` once the page is drawn. */
export function sourcePicker(sources: SourceFile[]): HTMLElement {
  const options = sources.toSorted((a, b) => a.path.localeCompare(b.path)).map(({ id, path }): [string, string] => [String(id), path]);
  const picker = select(options);
  picker.className = "picker";
  picker.ariaLabel = "File";
  picker.addEventListener("change", () => location.replace(withParameters(currentRoute(), { source: picker.value, line: null })));
  return kept(JSON.stringify(options), picker);
}

export function showChoice(page: HTMLElement, source: SourceFile | undefined): void {
  const picker = page.querySelector<HTMLSelectElement>(".picker");
  if (picker) picker.value = String(source?.id);
}
