import { app, dialog, Menu, type BrowserWindow, type MenuItemConstructorOptions as Item } from 'electron'
import { MENU_COMMANDS, type MenuCommand } from '../shared/bridge'
import { saveBillOfMaterials, showHelp } from './help'

/** Each item is enabled only while the page says that its command can run. */
export function installMenu(window: BrowserWindow): void {
  const command = (label: string, accelerator: string | undefined, name: MenuCommand): Item => ({
    id: name,
    enabled: false,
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
    {
      label: '&Edit',
      submenu: [
        // The page takes these keys itself.
        { ...command('Undo', 'CmdOrCtrl+Z', 'undo'), registerAccelerator: false },
        { ...command('Redo', 'CmdOrCtrl+Shift+Z', 'redo'), registerAccelerator: false },
        { type: 'separator' },
        ...(['cut', 'copy', 'paste', 'selectAll'] as const).map((role) => ({ role })),
      ],
    },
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
    {
      role: 'help',
      submenu: [
        { id: 'manual', label: 'Manual', accelerator: 'F1', click: () => showHelp('manual') },
        command('This Computer', undefined, 'computer'),
        { type: 'separator' },
        { id: 'notices', label: 'Third-Party Notices', click: () => showHelp('notices') },
        { id: 'materials', label: 'Save Bill of Materials…', click: () => saveBillOfMaterials(window) },
        { label: 'About Sinoptic', click: about },
      ],
    },
  ]
  const menu = Menu.buildFromTemplate(template)
  Menu.setApplicationMenu(menu)
  window.webContents.ipc.on('enable', (_, names: unknown) => {
    for (const name of MENU_COMMANDS) menu.getMenuItemById(name)!.enabled = Array.isArray(names) && names.includes(name)
  })
}
