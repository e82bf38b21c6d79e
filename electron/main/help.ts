import { readFile, writeFile } from 'node:fs/promises'
import { BrowserWindow, dialog } from 'electron'
import { messageOf } from '../../core/base/errors'
import { built } from '../files/paths'
import { HELP_FILES } from '../shared/help'

const shown = new Map<string, BrowserWindow>()

/** The manual and the notices are each one page with no scripts, in a window of its own. */
export async function showHelp(page: 'manual' | 'notices'): Promise<void> {
  const open = shown.get(page)
  if (open && !open.isDestroyed()) return open.show()
  const window = new BrowserWindow({
    backgroundColor: '#0d1117',
    width: 900,
    webPreferences: { sandbox: true, javascript: false },
  })
  shown.set(page, window)
  window.removeMenu()
  await window.loadFile(built(HELP_FILES[page]))
}

/** In the packed app it lies inside the archive, where no other program can read it. */
export async function saveBillOfMaterials(window: BrowserWindow): Promise<void> {
  const { filePath } = await dialog.showSaveDialog(window, { defaultPath: HELP_FILES.materials })
  try {
    if (filePath) await writeFile(filePath, await readFile(built(HELP_FILES.materials)))
  } catch (error) {
    dialog.showErrorBox('The bill of materials was not saved', messageOf(error))
  }
}
