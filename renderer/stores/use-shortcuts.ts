import { onUnmounted } from 'vue'
import { useDialogs } from './dialogs'

/** Keys such as "Ctrl+Enter" or "/", for as long as the component is shown and no dialog is. Ctrl is also Command. */
export function useShortcuts(actions: Readonly<Record<string, (() => unknown) | undefined>>): void {
  const dialogs = useDialogs()
  function onKey(event: KeyboardEvent) {
    const modifier = event.ctrlKey || event.metaKey ? 'Ctrl+' : event.altKey ? 'Alt+' : ''
    const action = actions[modifier + event.key]
    const typing = event.target instanceof Element && event.target.matches('input, select, textarea')
    if (!action || dialogs.stack.length > 0 || (typing && !modifier)) return
    event.preventDefault()
    void action()
  }
  window.addEventListener('keydown', onKey, true)
  onUnmounted(() => window.removeEventListener('keydown', onKey, true))
}
