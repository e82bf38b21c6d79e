import { app, dialog, Menu, type BrowserWindow, type MenuItemConstructorOptions as Item } from 'electron'
import type { MenuCommand } from '../shared/bridge'

export function installMenu(window: BrowserWindow): void {
  const command = (label: string, accelerator: string, name: MenuCommand): Item => ({
    label,
    accelerator,
    click: () => window.webContents.send('menu', name),
  })
  const about = () =>
    dialog.showMessageBox(window, {
      title: 'About Sinoptic',
      message: `Sinoptic ${app.getVersion()}`,
      detail: 'A workstation for CT and PET reconstruction.\nNot a certified medical device.',
    })
  const mac = process.platform === 'darwin'
  const template: Item[] = [
    ...(mac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        command('Open Scan…', 'CmdOrCtrl+O', 'open'),
        command('Open Folder…', 'CmdOrCtrl+Shift+O', 'open-folder'),
        command('Export Result…', 'CmdOrCtrl+E', 'export'),
        command('Send to PACS…', 'CmdOrCtrl+S', 'send'),
        { type: 'separator' },
        { role: mac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        command('Jobs', 'CmdOrCtrl+J', 'jobs'),
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'resetZoom' },
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'help', submenu: [{ label: 'About Sinoptic', click: about }] },
  ]
  Menu.setApplicationMenu(Menu.buildFromTemplate(template))
}
