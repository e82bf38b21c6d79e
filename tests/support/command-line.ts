import { spawnSync } from 'node:child_process'
import { built } from '../../electron/files/paths'

/** Runs the built command line in a folder, which also holds its settings. */
export function sinoptic(folder: string, ...args: string[]) {
  const env = { ...process.env, SINOPTIC_HOME: folder }
  return spawnSync(process.execPath, [built('sinoptic.cjs'), ...args], { cwd: folder, env, encoding: 'utf8' })
}
