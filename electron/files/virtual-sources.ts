import { existsSync } from 'node:fs'
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path'
import { InputError } from '../../core/base/errors'

// HDF5 gives the fill value, and no error, for any part of a virtual data set whose source it cannot open.

export interface VirtualSource {
  readonly file_name: string
  readonly dset_name: string
}

/** The file that really holds a data set, which a link may have led to, and its sources if it is virtual. */
export interface Located {
  readonly holder: string
  readonly sources: readonly VirtualSource[]
}

/** Nothing if the file has no such data set. It throws if the file cannot be opened. */
export type Locate = (file: string, dataset: string) => Located | undefined

/** The library is a POSIX build on every system, and finds a file's folder by its last forward slash. */
export const libraryPath = (...parts: string[]): string =>
  resolve(...parts)
    .split(sep)
    .join('/')

export function isOutside(folder: string, path: string): boolean {
  const way = relative(folder, path)
  return way.split(sep)[0] === '..' || isAbsolute(way)
}

/** In a name, %b counts the blocks of a data set that ends where its files do. So only the first must be there. */
const spelledOut = (name: string) => name.replace(/%[b%]/g, (sign) => (sign === '%b' ? '0' : '%'))

/** The library knows no drive letters or shares, so it never looks for such a file anywhere but where its name says. */
const WINDOWS_PATH = /^([a-z]:[\\/]|\\\\)/i

/** Throws unless every source can be read, at any depth. */
export function checkSources(scan: string, dataset: Located, locate: Locate): void {
  const home = dirname(scan)
  const refusal = (file: string, fault: string) =>
    new InputError(`${scan} takes some of its data from ${file}, ${fault}.`)
  const namesOf = new Map<string, string>()
  const seen = new Set<string>()

  /** As the library does: where the name says, and for a full path also beside the file that names it. */
  function find(name: string, holder: string): string {
    const named = libraryPath(dirname(holder), name)
    const places = name.startsWith('/') ? [named, libraryPath(dirname(holder), basename(name))] : [named]
    const found = places.find((place) => !isOutside(home, place) && existsSync(place))
    if (found) {
      const other = namesOf.get(found) ?? named
      namesOf.set(found, named)
      if (other === named) return found
      throw refusal(name, `and some from ${other}, but only one file of that name is in its folder`)
    }
    if (WINDOWS_PATH.test(name) && !existsSync(named)) {
      const cure = 'Open the scan where it was made, or save it again with its files named from its own folder'
      throw refusal(name, `which is not at that place. ${cure}`)
    }
    const cure =
      isOutside(home, places.at(-1)!) && 'Save the scan again with all its data in one file, or in one folder'
    const fault = existsSync(named) ? "lies outside the scan's folder, where Sinoptic does not read" : 'is missing'
    throw refusal(name, `which ${fault}. ${cure || `Copy it to ${dirname(places.at(-1)!)}`}`)
  }

  function check({ holder, sources }: Located): void {
    for (const source of sources) {
      const [name, inner] = [spelledOut(source.file_name), spelledOut(source.dset_name)]
      const file = name === '.' ? holder : find(name, holder)
      if (seen.has(`${file}\0${inner}`)) continue
      seen.add(`${file}\0${inner}`)
      let located: Located | undefined
      try {
        located = locate(file, inner)
      } catch {
        throw refusal(file, 'which is damaged, cut short or not to be read by you. Copy it again from its source')
      }
      if (!located) throw refusal(file, `in which "${inner}" is missing. Copy all the scan's files again`)
      check(located)
    }
  }
  check(dataset)
}
