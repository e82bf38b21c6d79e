import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'

function packageRoot(folder: string): string {
  if (/app\.asar\.unpacked$/.test(folder) || existsSync(join(folder, 'package.json'))) return folder
  if (dirname(folder) === folder) throw new Error('Sinoptic cannot find its own files. Install it again.')
  return packageRoot(dirname(folder))
}

/** The same folder whether this runs bundled, packed in the app, or as source under the tests. */
export const ROOT = packageRoot(__dirname)

export const built = (...parts: string[]): string => join(ROOT, 'dist', ...parts)

/** In the packed app, the solver and what it loads lie beside the archive. See electron-builder.yml. */
export const SOLVER = join(ROOT.replace(/app\.asar$/, '$&.unpacked'), 'dist', 'solver.cjs')
