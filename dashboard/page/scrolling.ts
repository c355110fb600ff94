/** A page grows as its data comes, which is too late for the browser to bring back its scroll position after Back. */

const RESTORE_TIMEOUT_MS = 10_000;

export function keepScrollPosition(): void {
  const remember = (): void => history.replaceState({ scrollY }, '');
  addEventListener('click', remember, { capture: true });
  addEventListener('beforeunload', remember);

  const top = (history.state as { scrollY?: number } | null)?.scrollY;
  if (!top) return;
  const observer = new ResizeObserver(() => scrollTo({ top }));
  const stop = (): void => observer.disconnect();
  observer.observe(document.body);
  for (const event of ['wheel', 'pointerdown', 'keydown']) addEventListener(event, stop, { once: true, passive: true });
  setTimeout(stop, RESTORE_TIMEOUT_MS);
}
