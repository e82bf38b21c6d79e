/** The list is one Tab stop. Once it was reached by keyboard, the arrows move within it; after a click, they are the viewer's. */
export function useListKeys() {
  let byKeyboard = false

  function keydown(event: KeyboardEvent) {
    const [list, target] = [event.currentTarget as HTMLElement, event.target as HTMLElement]
    if (!byKeyboard || event.altKey) return
    const stops = [...list.querySelectorAll<HTMLElement>('summary, details[open] .main')]
    const at = stops.indexOf(target)
    const places: Record<string, number | undefined> = {
      ArrowDown: at + 1,
      ArrowUp: at - 1,
      Home: 0,
      End: stops.length - 1,
    }
    const place = places[event.key]
    if (place !== undefined) stops[place]?.focus()
    // Each stop is followed by its Remove button.
    else if (event.key === 'Delete') (target.nextElementSibling as HTMLElement | null)?.click()
    else return
    event.preventDefault()
  }

  return {
    keydown,
    focusin: ({ target }: FocusEvent) => (byKeyboard = (target as Element).matches(':focus-visible')),
    pointerdown: () => (byKeyboard = false),
  }
}
