import type { MenuCommand } from '../../electron/main/bridge'
import { desktop } from '../desktop'
import { usePickers } from '../files/use-pickers'
import ExportDialog from '../jobs/ExportDialog.vue'
import { useDialogs } from '../stores/dialogs'
import { useNotices } from '../stores/notices'
import { useSession } from '../stores/session'

const BROWSER_KEYS: Record<string, MenuCommand | undefined> = { o: 'open', e: 'export' }

/** The menu, dropped files and leaving the page. The listeners last as long as the window. */
export function useWindowEvents(): void {
  const session = useSession()
  const dialogs = useDialogs()
  const notices = useNotices()
  const { openScans } = usePickers()

  const commands: Record<MenuCommand, () => unknown> = {
    open: () => openScans('scan-file'),
    'open-folder': () => openScans('scan-folder'),
    export: () =>
      session.job?.result
        ? dialogs.ask(ExportDialog, { job: session.job })
        : notices.fail('Select a finished result to export.'),
  }
  const run = (command: MenuCommand) => dialogs.stack.length === 0 && commands[command]()

  window.addEventListener('dragover', (event) => event.preventDefault())
  window.addEventListener('drop', async (event) => {
    const files = [...(event.dataTransfer?.files ?? [])]
    if (files.length === 0) return
    event.preventDefault()
    if (!desktop) return notices.fail('A browser does not tell where a dropped file is. Use Open instead.')
    for (const path of files.map((file) => desktop?.pathOf(file))) if (path) await session.open(path)
  })

  if (desktop) return desktop.onMenu(run)
  window.addEventListener('keydown', (event) => {
    const command = (event.ctrlKey || event.metaKey) && BROWSER_KEYS[event.key]
    if (!command) return
    event.preventDefault()
    run(command)
  })
  window.addEventListener('beforeunload', (event) => {
    if (session.atRisk && !session.lost) event.preventDefault()
  })
}
