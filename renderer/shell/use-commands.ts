import { watchEffect } from 'vue'
import { MENU_COMMANDS, type MenuCommand } from '../../electron/shared/bridge'
import { desktop } from '../desktop'
import { usePickers } from '../files/use-pickers'
import ExportDialog from '../jobs/ExportDialog.vue'
import SendDialog from '../pacs/SendDialog.vue'
import SendPagesDialog from '../pacs/SendPagesDialog.vue'
import { useDialogs } from '../stores/dialogs'
import { PAGES, useSession } from '../stores/session'
import { useShortcuts } from '../stores/use-shortcuts'

/** In a text field it edits the text. Elsewhere it goes to the viewer, as its key would. */
function edit(action: 'undo' | 'redo'): void {
  const isTyping = document.activeElement?.matches('textarea, input:not([type=range], [type=checkbox], [type=radio])')
  if (isTyping) document.execCommand(action)
  else window.dispatchEvent(new KeyboardEvent('keydown', { key: 'z', ctrlKey: true, shiftKey: action === 'redo' }))
}

/** The commands of the whole window: from the menu on the desktop, and from the same keys in a browser. */
export function useCommands(): void {
  const session = useSession()
  const dialogs = useDialogs()
  const { openScans } = usePickers()

  const showsPages = () => !session.job && Boolean(session.input?.scan?.series?.pages) && !session.input?.error

  const commands: Record<MenuCommand, () => unknown> = {
    open: () => openScans('scan-file'),
    'open-folder': () => openScans('scan-folder'),
    export: () => dialogs.ask(ExportDialog, { job: session.shown }),
    send: () =>
      showsPages()
        ? dialogs.ask(SendPagesDialog, { input: session.input })
        : dialogs.ask(SendDialog, { job: session.shown }),
    jobs: () => (session.selectedId = PAGES.jobs),
    computer: () => (session.selectedId = PAGES.computer),
    undo: () => edit('undo'),
    redo: () => edit('redo'),
  }

  function canRun(command: MenuCommand): boolean {
    if (command === 'undo' || command === 'redo') return true
    if (dialogs.stack.length > 0) return false
    if (command === 'send' && showsPages()) return true
    return !['export', 'send'].includes(command) || Boolean(session.shown?.result)
  }
  const run = (command: MenuCommand) => () => canRun(command) && commands[command]()

  if (desktop) {
    desktop.onMenu((command) => run(command)())
    watchEffect(() => desktop?.enableMenu(MENU_COMMANDS.filter(canRun)))
  } else useShortcuts({ 'Ctrl+o': run('open'), 'Ctrl+e': run('export'), 'Ctrl+s': run('send'), 'Ctrl+j': run('jobs') })
}
