import { onMounted, onUnmounted } from 'vue'
import type { Command } from './commands'
import type { Review } from './review'
import { navigate } from './use-gestures'

/** Keys mean something else in a field or a dialog. A slider or a tick box needs only some of them. */
function isSpokenFor({ target, key, defaultPrevented }: KeyboardEvent): boolean {
  if (defaultPrevented || document.querySelector('dialog[open]')) return true
  if (!(target instanceof Element) || !target.matches('input, select, textarea, [contenteditable]')) return false
  return key.length > 1 || !target.matches('[type=range], [type=checkbox], [type=radio]')
}

/** What a key may be called, the closest first. On many keyboards a bracket takes AltGr, which reads as Ctrl and Alt. */
function namesOf(event: KeyboardEvent): string[] {
  const typed = event.key.toUpperCase()
  if (event.altKey) return '[]'.includes(typed) ? [typed] : []
  if (event.ctrlKey || event.metaKey) return [`Ctrl+${event.shiftKey ? 'Shift+' : ''}${typed}`]
  return event.shiftKey ? [`Shift+${typed}`, typed] : [typed]
}

/** The keys work wherever the focus is, so that a result chosen in the list can be read at once. */
export function useKeys({ planes, active, measurements, tool }: Review, commands: () => Command[]): void {
  function escape() {
    if (measurements.draft.value) return measurements.abandon()
    tool.value = 'contrast'
    measurements.selected.value = undefined
  }

  function keydown(event: KeyboardEvent) {
    if (isSpokenFor(event)) return
    const [command] = namesOf(event).flatMap((name) => commands().find(({ key }) => key === name) ?? [])
    const [name, selected] = [active.value, measurements.selected.value]
    if (command) command.run()
    else if (event.key === 'Escape') return escape()
    else if (selected !== undefined && ['Delete', 'Backspace'].includes(event.key)) measurements.remove(selected)
    else {
      const scroll = name === 'volume' ? undefined : (slices: number) => planes.scroll(name, slices)
      return navigate(event, { camera: planes.cameraOf(name), scroll })
    }
    event.preventDefault()
  }

  onMounted(() => window.addEventListener('keydown', keydown))
  onUnmounted(() => window.removeEventListener('keydown', keydown))
}
