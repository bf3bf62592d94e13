const revealed = new WeakMap<Element, string>();

/** How near to a pane's edge, in pixels, a row may be before the pane scrolls. */
const MARGIN = 40;

/**
 * Scrolls each pane, and not the page, to its current row. A pane moves once for each `occasion`, so a refresh leaves it where the
 * reader scrolled it.
 */
export function revealCurrent(page: HTMLElement, occasion: string): void {
  for (const pane of page.querySelectorAll(".pane")) {
    if (revealed.get(pane) === occasion) continue;
    revealed.set(pane, occasion);
    const row = pane.querySelector("[aria-current]")?.getBoundingClientRect();
    const box = pane.getBoundingClientRect();
    if (!row || (row.top >= box.top + MARGIN && row.bottom <= box.bottom - MARGIN)) continue;
    pane.scrollTop += row.top - box.top - (box.height - row.height) / 2;
  }
}
