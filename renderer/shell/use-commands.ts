import type { MenuCommand } from '../../electron/shared/bridge'
import { desktop } from '../desktop'
import { usePickers } from '../files/use-pickers'
import ExportDialog from '../jobs/ExportDialog.vue'
import SendDialog from '../pacs/SendDialog.vue'
import { useDialogs } from '../stores/dialogs'
import { useNotices } from '../stores/notices'
import { PAGES, useSession } from '../stores/session'
import { useShortcuts } from '../stores/use-shortcuts'

/** The commands of the whole window: from the menu on the desktop, and from the same keys in a browser. */
export function useCommands(): void {
  const session = useSession()
  const dialogs = useDialogs()
  const { openScans } = usePickers()

  const onResult = (dialog: typeof ExportDialog | typeof SendDialog) => () =>
    session.job?.result
      ? dialogs.ask(dialog, { job: session.job })
      : useNotices().fail('Select a finished result first.')

  const commands: Record<MenuCommand, () => unknown> = {
    open: () => openScans('scan-file'),
    'open-folder': () => openScans('scan-folder'),
    export: onResult(ExportDialog),
    send: onResult(SendDialog),
    jobs: () => (session.selectedId = PAGES.jobs),
  }
  if (desktop) desktop.onMenu((command) => dialogs.stack.length === 0 && commands[command]())
  else
    useShortcuts({
      'Ctrl+o': commands.open,
      'Ctrl+e': commands.export,
      'Ctrl+s': commands.send,
      'Ctrl+j': commands.jobs,
    })
}
