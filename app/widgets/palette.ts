// The design tokens for a canvas, which knows nothing of CSS.

/** A token's colour in the present theme. */
export function colourOf(token: string): string {
  const probe = document.body.appendChild(document.createElement("span"));
  probe.style.color = `var(${token})`;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

/** Calls back when the element's size or the theme changes, until the signal aborts. */
export function watchCanvas(element: Element, signal: AbortSignal, redraw: () => void): void {
  const [sizes, themes] = [new ResizeObserver(redraw), new MutationObserver(redraw)];
  sizes.observe(element);
  themes.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });
  signal.addEventListener("abort", () => {
    sizes.disconnect();
    themes.disconnect();
  });
}
