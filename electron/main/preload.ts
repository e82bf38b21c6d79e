import { contextBridge, ipcRenderer, webUtils } from 'electron'
import type { DesktopBridge } from '../shared/bridge'

// Electron 25 has File.path and no webUtils; from 32 on it is the other way round.
const pathOf = (file: File): string =>
  webUtils?.getPathForFile(file) ?? Object.getOwnPropertyDescriptor(File.prototype, 'path')?.get?.call(file)

contextBridge.exposeInMainWorld('desktop', {
  pick: (kind, startIn) => ipcRenderer.invoke('pick', kind, startIn),
  pathsOf: (dropped) => ipcRenderer.invoke('dropped', dropped.map(pathOf).filter(Boolean)),
  onMenu: (listener) => void ipcRenderer.on('menu', (_, command) => listener(command)),
  enableMenu: (commands) => ipcRenderer.send('enable', commands),
} satisfies DesktopBridge)
