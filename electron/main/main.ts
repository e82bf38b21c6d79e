import { join } from 'node:path'
import {
  app,
  BrowserWindow,
  dialog,
  nativeTheme,
  powerSaveBlocker,
  protocol,
  screen,
  session as chromium,
} from 'electron'
import { messageOf } from '../../core/base/errors'
import { createApp } from '../api/app'
import { built } from '../files/paths'
import { useSystemProxy } from '../pacs/web/proxy'
import { Access } from '../session/access'
import { atRisk } from '../session/at-risk'
import { Session } from '../session/session'
import { isWorking, stayAwakeForWork } from '../session/stay-awake'
import { sourceAt } from '../session/user-path'
import { settingsFolder } from '../settings/folder'
import { launchInElectron } from '../workers/electron-launcher'
import { confirmClosing, offerPickers } from './dialogs'
import { GraphicsGuard } from './graphics'
import { lockDown } from './lock-down'
import { installMenu } from './menu'
import { offerWholeSeries } from './whole-series'
import { fitted, lastPlace, rememberPlace } from './window-place'

const SCHEME = 'sinoptic'

/** Under Electron's own launcher the first path is the app's folder. */
const pathArguments = () =>
  process.argv.filter((argument) => !argument.startsWith('-')).slice(process.defaultApp ? 2 : 1)

async function openWindow(session: Session, access: Access): Promise<BrowserWindow> {
  const { bounds, maximised } = lastPlace()
  const screens = [screen.getPrimaryDisplay(), ...screen.getAllDisplays()].map(({ workArea }) => workArea)
  const window = new BrowserWindow({
    title: 'Sinoptic',
    ...fitted(bounds, screens),
    backgroundColor: '#0d1117',
    webPreferences: { preload: built('preload.js'), sandbox: true, contextIsolation: true, spellcheck: false },
  })
  if (maximised) window.maximize()
  window.on('close', () => rememberPlace({ bounds: window.getNormalBounds(), maximised: window.isMaximized() }))
  installMenu(window)
  offerPickers(window, access)
  confirmClosing(window, () => atRisk(session))
  app.on('second-instance', async (_event, _arguments, _folder, paths) => {
    if (window.isMinimized()) window.restore()
    window.focus()
    for (const path of await offerWholeSeries(paths as string[], window)) session.openAndShow(path)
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
  await window.loadURL(`${SCHEME}://app/`)
  return window
}

/** macOS hands over associated files as events, the first of them before the app is ready. */
const handedOver: string[] = []
let openHandedOver = (path: string): unknown => handedOver.push(path)
app.on('open-file', (event, path) => {
  event.preventDefault()
  openHandedOver(path)
})

function keepAwake(): () => void {
  const blocker = powerSaveBlocker.start('prevent-app-suspension')
  return () => void powerSaveBlocker.stop(blocker)
}

async function start(): Promise<BrowserWindow> {
  const session = new Session(launchInElectron)
  guard.isBusy = () => isWorking(session)
  app.on('quit', () => session.close())
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => app.exit(0))
  nativeTheme.themeSource = 'dark'
  lockDown()
  useSystemProxy((url) => chromium.defaultSession.resolveProxy(url))
  const [access, startFolder] = [new Access(false), app.getPath('home')]
  access.grant('export', session.preferences.exportFolder ?? startFolder)
  const { fetch } = createApp(session, { startFolder, access, graphics: guard.graphics })
  protocol.handle(SCHEME, (request) => fetch(request))
  const open = async (paths: string[]) => (await offerWholeSeries(paths)).map((path) => session.openAndShow(path))
  openHandedOver = (path) => open([path])
  await open([...pathArguments().map(sourceAt), ...handedOver])
  session.pacs.outbox.start()
  session.receiving.start()
  stayAwakeForWork(session, keepAwake)
  return openWindow(session, access)
}

// On Linux the menu bar takes its colours from GTK, whatever `nativeTheme` says.
if (process.platform === 'linux') process.env.GTK_THEME ??= 'Adwaita:dark'
app.setPath('userData', join(settingsFolder(), 'window'))
const guard = new GraphicsGuard()
protocol.registerSchemesAsPrivileged([
  { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
])
// There is one workspace, so a second start hands its paths to the first.
const isFirst = app.requestSingleInstanceLock(pathArguments().map(sourceAt))
app
  .whenReady()
  .then(() => (isFirst ? guard.during(start) : app.quit()))
  .catch((error: unknown) => {
    dialog.showErrorBox('Sinoptic could not start', messageOf(error))
    app.exit(1)
  })
