import { statSync } from 'node:fs'
import { dirname } from 'node:path'
import { groupBy } from '../../core/base/group-by'

/** Each of these is a scan, or a set of series, by itself. */
const WHOLE = /\.(json|mat|h5|hdf5?|nxs?|zip|xtekct|pca|hs|hdr|ptd)$/i

const isFolder = (path: string) => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false

/** What to open for the paths of one drop. Several images of a folder stand for the series or scan that it holds. */
export function sourcesAmong(paths: readonly string[]): string[] {
  const files = groupBy(
    paths.filter((path) => !isFolder(path)),
    (path) => dirname(path),
  )
  const chosen = [...files].flatMap(([folder, inside]) => {
    const whole = inside.filter((path) => WHOLE.test(path))
    const scanFiles = whole.filter((path) => /\.json$/i.test(path))
    return inside.length === 1 ? inside : scanFiles.length > 0 ? scanFiles : whole.length > 0 ? whole : [folder]
  })
  // A scan file's data often lie in folders beside it.
  const described = chosen.filter((path) => /\.json$/i.test(path)).map((path) => dirname(path))
  return [...chosen, ...paths.filter((path) => isFolder(path) && !described.includes(dirname(path)))]
}
