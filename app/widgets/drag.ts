/** Follows the pointer from a `pointerdown` until it is released, with the distance moved. */
export function followDrag(start: PointerEvent, moved: (x: number, y: number) => void): void {
  if (start.button !== 0) return;
  start.preventDefault();
  const handle = start.currentTarget as HTMLElement;
  const drag = new AbortController();
  handle.setPointerCapture(start.pointerId);
  handle.addEventListener("pointermove", (move) => moved(move.clientX - start.clientX, move.clientY - start.clientY), {
    signal: drag.signal,
  });
  handle.addEventListener("lostpointercapture", () => drag.abort(), { signal: drag.signal });
}
