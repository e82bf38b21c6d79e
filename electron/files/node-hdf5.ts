import { dirname, isAbsolute, relative, resolve, sep } from 'node:path'
import type { Hdf5File } from '../../core/formats/files'

/** The folder of the file that is being read. */
let home: string | undefined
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
    const way = relative(home ?? path, path)
    const astray = (way.split(sep)[0] === '..' || isAbsolute(way)) && !(Number(flags) & NEW_FILE)
    // The empty name fails as a missing file does, after which the library looks for that name at home.
    return open(astray ? '' : path, flags, mode)
  }
  return h5wasm
}

/** The library reads straight from the disk, and only what is asked for. It sees no file outside this one's folder. */
export async function openHdf5(given: string): Promise<Hdf5File & { close(): void }> {
  const { Dataset, File, Group } = await (loading ??= load())
  const path = resolve(given)
  function atHome<T>(read: () => T): T {
    home = dirname(path)
    try {
      return read()
    } finally {
      home = undefined
    }
  }
  const file = atHome(() => new File(path, 'r'))
  const objectAt = (name: string) => {
    try {
      return atHome(() => file.get(name))
    } catch {
      // A link to a file that did not come along.
      return undefined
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
      return {
        ...atHome(() => ({ shape: dataset.shape ?? [], chunk: dataset.metadata.chunks?.[0] ?? 1 })),
        attribute: (key) => atHome(() => dataset.attrs[key]?.value),
        read: (first, count) =>
          atHome(() => (first === undefined ? dataset.value : dataset.slice([[first, first + count!]]))),
      }
    },
    close: () => void file.close(),
  }
}
