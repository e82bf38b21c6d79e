import { dialog, type BrowserWindow, type OpenDialogOptions } from 'electron'
import * as z from 'zod'
import type { PickKind } from './bridge'

const PICKERS: Record<PickKind, OpenDialogOptions> = {
  'scan-file': { title: 'Open a scan', properties: ['openFile', 'multiSelections'] },
  'scan-folder': { title: 'Open a folder', properties: ['openDirectory'] },
  certificate: { title: 'Choose a PEM file', properties: ['openFile'] },
  destination: { title: 'Choose where to export', properties: ['openDirectory', 'createDirectory'] },
}

const pickMessage = z.tuple([z.enum(Object.keys(PICKERS) as PickKind[]), z.string()])

export function offerPickers(window: BrowserWindow): void {
  window.webContents.ipc.handle('pick', async (_, ...message: unknown[]) => {
    const [kind, defaultPath] = pickMessage.parse(message)
    return (await dialog.showOpenDialog(window, { ...PICKERS[kind], defaultPath })).filePaths
  })
}

export function confirmClosing(window: BrowserWindow, atRisk: () => string | undefined): void {
  window.on('close', (event) => {
    const message = atRisk()
    if (!message) return
    const choice = dialog.showMessageBoxSync(window, {
      type: 'warning',
      title: 'Close Sinoptic?',
      message,
      detail: 'Whatever has not been exported is lost when Sinoptic closes.',
      buttons: ['Keep working', 'Close anyway'],
      defaultId: 0,
      cancelId: 0,
    })
    if (choice === 0) event.preventDefault()
  })
}
