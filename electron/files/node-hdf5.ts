import { dirname } from 'node:path'
import type { Hdf5File } from '../../core/formats/files'
import { checkSources, isOutside, libraryPath, type Locate, type Located } from './virtual-sources'

/** The folder of the file that is being read. */
let home: string | undefined
/** The file that the library opened last, which is where a link has led. */
let lastOpened: string | undefined
let loading: ReturnType<typeof load> | undefined

/** O_EXCL: the library words its errors in a temporary file of its own. */
const NEW_FILE = 0o200

/** Links, virtual data sets and external storage all name other files, so the one door to the disk is watched. */
async function load() {
  const h5wasm = await import('h5wasm/node')
  const library = await h5wasm.ready
  library.activate_throwing_error_handler()
  const { FS } = library
  const open = FS.open.bind(FS)
  FS.open = (path: string, flags: string, mode?: number) => {
    if (Number(flags) & NEW_FILE) return open(path, flags, mode)
    // The empty name fails as a missing file does, after which the library looks for that name at home.
    const stream = open(isOutside(home ?? path, path) ? '' : path, flags, mode)
    lastOpened = path
    return stream
  }
  return h5wasm
}

/** The library reads straight from the disk, and only what is asked for. It sees no file outside this one's folder. */
export async function openHdf5(given: string): Promise<Hdf5File & { close(): void }> {
  const { Dataset, File, Group } = await (loading ??= load())
  const path = libraryPath(given)
  function atHome<T>(read: () => T): T {
    home = dirname(path)
    try {
      return read()
    } finally {
      home = undefined
    }
  }
  const file = atHome(() => new File(path, 'r'))
  const objectAt = (name: string, within = file) => {
    try {
      return atHome(() => within.get(name))
    } catch {
      // A link to a file that did not come along.
      return undefined
    }
  }
  function locateIn(within: typeof file, name: string): Located | undefined {
    lastOpened = within.filename
    const found = objectAt(name, within)
    const holder = libraryPath(lastOpened)
    if (found instanceof Dataset) return { holder, sources: atHome(() => found.metadata.virtual_sources ?? []) }
  }
  const locate: Locate = (source, name) => {
    const opened = atHome(() => new File(source, 'r'))
    try {
      return locateIn(opened, name)
    } finally {
      opened.close()
    }
  }
  const datasetsAt = (name: string): string[] => {
    const found = objectAt(name)
    if (!(found instanceof Group)) return found instanceof Dataset ? [name] : []
    const linked = atHome(() => (file.get_external_link(name).filename ? found.paths() : []))
    return linked.map((inner) => `${name}/${inner}`).filter((inner) => objectAt(inner) instanceof Dataset)
  }
  return {
    datasets: () => file.paths().flatMap(datasetsAt),
    dataset(name) {
      const dataset = objectAt(name)
      if (!(dataset instanceof Dataset)) return undefined
      let checked = false
      return {
        ...atHome(() => ({ shape: dataset.shape ?? [], chunk: dataset.metadata.chunks?.[0] ?? 1 })),
        attribute: (key) => atHome(() => dataset.attrs[key]?.value),
        read(first, count) {
          if (!checked) checkSources(path, locateIn(file, name)!, locate)
          checked = true
          return atHome(() => (first === undefined ? dataset.value : dataset.slice([[first, first + count!]])))
        },
      }
    },
    close: () => void file.close(),
  }
}
