import { homedir } from 'node:os'
import { join, resolve } from 'node:path'

/** Where the user's materials, presets and servers are kept. The app and the command line share it. */
export function settingsFolder(): string {
  const { SINOPTIC_HOME, APPDATA, XDG_CONFIG_HOME } = process.env
  if (SINOPTIC_HOME) return resolve(SINOPTIC_HOME)
  if (process.platform === 'win32') return join(APPDATA || join(homedir(), 'AppData', 'Roaming'), 'Sinoptic')
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Sinoptic')
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'sinoptic')
}
