import { dialog, type BrowserWindow, type OpenDialogOptions } from 'electron'
import * as z from 'zod'
import type { Access } from '../session/access'
import { PICK_TITLES, type PickKind } from '../shared/bridge'
import { offerWholeSeries } from './whole-series'

const PICKERS: Record<PickKind, OpenDialogOptions['properties']> = {
  'scan-file': ['openFile', 'multiSelections'],
  'scan-folder': ['openDirectory'],
  file: ['openFile'],
  certificate: ['openFile'],
  watched: ['openDirectory', 'createDirectory'],
  destination: ['openDirectory', 'createDirectory'],
}

const pickMessage = z.tuple([z.enum(Object.keys(PICKERS) as PickKind[]), z.string()])

/** What the user picks or drops is all that the pages may name. */
export function offerPickers(window: BrowserWindow, access: Access): void {
  window.webContents.ipc.handle('pick', async (_, ...message: unknown[]) => {
    const [kind, defaultPath] = pickMessage.parse(message)
    const options = { title: PICK_TITLES[kind], properties: PICKERS[kind], defaultPath }
    const { filePaths } = await dialog.showOpenDialog(window, options)
    const paths = kind === 'scan-file' ? await offerWholeSeries(filePaths, window) : filePaths
    for (const path of paths) access.grant(kind === 'destination' ? 'export' : 'read', path)
    return paths
  })
  window.webContents.ipc.handle('dropped', async (_, message: unknown) => {
    const paths = await offerWholeSeries(z.array(z.string().min(1)).parse(message), window)
    for (const path of paths) access.grant('read', path)
    return paths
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
      detail: 'Unfinished jobs are offered again at the next start, and go on from their last checkpoint.',
      buttons: ['Keep working', 'Close anyway'],
      defaultId: 0,
      cancelId: 0,
    })
    if (choice === 0) event.preventDefault()
  })
}
