import { ref } from 'vue'
import type { PickKind } from '../../electron/shared/bridge'
import { desktop } from '../desktop'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import FileBrowser from './FileBrowser.vue'

const lastFolder = ref<string>()

/** Native dialogs on the desktop, and the page's own in a browser. */
export function usePickers() {
  const session = useSession()
  const dialogs = useDialogs()

  async function pick(kind: PickKind, startIn = session.about?.startFolder ?? ''): Promise<string[]> {
    if (desktop) return desktop.pick(kind, startIn)
    const path = await dialogs.ask<string>(FileBrowser, { kind, startIn })
    return path === undefined ? [] : [path]
  }

  async function openScans(kind: 'scan-file' | 'scan-folder') {
    const paths = await pick(kind, lastFolder.value)
    if (paths.length === 0) return
    lastFolder.value = paths[0].replace(/[^\\/]*$/, '') || undefined
    await session.open(...paths)
  }

  return { pick, openScans }
}
