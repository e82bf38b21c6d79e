import { BrowserWindow } from 'electron'
import { built } from '../files/paths'

let shown: BrowserWindow | undefined

/** The manual is one page with no scripts, in a window of its own. */
export async function showManual(): Promise<void> {
  if (shown && !shown.isDestroyed()) return shown.show()
  shown = new BrowserWindow({
    backgroundColor: '#0d1117',
    width: 900,
    webPreferences: { sandbox: true, javascript: false },
  })
  shown.removeMenu()
  await shown.loadFile(built('manual.html'))
}
