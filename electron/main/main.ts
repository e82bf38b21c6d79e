import { join } from 'node:path'
import { app, BrowserWindow, dialog, nativeTheme, protocol, session as chromium } from 'electron'
import { messageOf } from '../../core/base/errors'
import { createApp } from '../api/app'
import { built } from '../files/paths'
import { useSystemProxy } from '../pacs/web/proxy'
import { Access } from '../session/access'
import { Session } from '../session/session'
import { sourceAt } from '../session/user-path'
import { settingsFolder } from '../settings/folder'
import { launchInElectron } from '../workers/electron-launcher'
import { confirmClosing, offerPickers } from './dialogs'
import { lockDown } from './lock-down'
import { installMenu } from './menu'

const SCHEME = 'sinoptic'

/** Under Electron's own launcher the first path is the app's folder. */
const pathArguments = () =>
  process.argv.filter((argument) => !argument.startsWith('-')).slice(process.defaultApp ? 2 : 1)

function openWindow(session: Session, access: Access): Promise<void> {
  const window = new BrowserWindow({
    title: 'Sinoptic',
    width: 1366,
    height: 800,
    minWidth: 1024,
    minHeight: 600,
    backgroundColor: '#0d1117',
    webPreferences: { preload: built('preload.js'), sandbox: true, contextIsolation: true, spellcheck: false },
  })
  installMenu(window)
  offerPickers(window, access)
  confirmClosing(window, () => session.atRisk)
  app.on('second-instance', (_event, _arguments, _folder, paths) => {
    for (const path of paths as string[]) session.openAndShow(path)
    if (window.isMinimized()) window.restore()
    window.focus()
  })
  // "window-all-closed" would wait for hidden GPU windows, and a worker that opened one now would undo the quit.
  window.on('closed', () => {
    session.close()
    app.quit()
  })
  // The session lives here, so a page that crashed comes back with nothing lost.
  window.webContents.on('render-process-gone', (_, { reason }) => {
    if (['crashed', 'oom', 'killed'].includes(reason)) setTimeout(() => window.isDestroyed() || window.reload(), 500)
  })
  return window.loadURL(`${SCHEME}://app/`)
}

/** macOS hands over associated files as events, the first of them before the app is ready. */
const handedOver: string[] = []
let openHandedOver = (path: string): unknown => handedOver.push(path)
app.on('open-file', (event, path) => {
  event.preventDefault()
  openHandedOver(path)
})

async function start(): Promise<void> {
  const session = new Session(launchInElectron)
  app.on('quit', () => session.close())
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => app.exit(0))
  nativeTheme.themeSource = 'dark'
  lockDown()
  useSystemProxy((url) => chromium.defaultSession.resolveProxy(url))
  const [access, startFolder] = [new Access(false), app.getPath('home')]
  access.grant('export', session.preferences.exportFolder ?? startFolder)
  const { fetch } = createApp(session, { startFolder, access })
  protocol.handle(SCHEME, (request) => fetch(request))
  openHandedOver = (path) => session.openAndShow(path)
  for (const path of [...pathArguments(), ...handedOver]) session.openAndShow(path)
  session.pacs.outbox.start()
  await openWindow(session, access)
}

app.setPath('userData', join(settingsFolder(), 'window'))
protocol.registerSchemesAsPrivileged([
  { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
])
// There is one workspace, so a second start hands its paths to the first.
const isFirst = app.requestSingleInstanceLock(pathArguments().map(sourceAt))
app
  .whenReady()
  .then(isFirst ? start : () => app.quit())
  .catch((error: unknown) => {
    dialog.showErrorBox('Sinoptic could not start', messageOf(error))
    app.exit(1)
  })
