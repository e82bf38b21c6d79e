import { contextBridge, ipcRenderer, webUtils } from 'electron'
import type { DesktopBridge } from './bridge'

contextBridge.exposeInMainWorld('desktop', {
  pick: (kind, startIn) => ipcRenderer.invoke('pick', kind, startIn),
  // Electron 25 has File.path and no webUtils; from 32 on it is the other way round.
  pathOf: (dropped) => webUtils?.getPathForFile(dropped) ?? (dropped as File & { path: string }).path,
  onMenu: (listener) => void ipcRenderer.on('menu', (_, command) => listener(command)),
} satisfies DesktopBridge)
