import { resolve } from 'node:path'
import type { Hdf5File } from '../../core/formats/files'

/** The library reads straight from the disk, and only what is asked for. */
export async function openHdf5(path: string): Promise<Hdf5File & { close(): void }> {
  const { Dataset, File, ready } = await import('h5wasm/node')
  const library = await ready
  library.activate_throwing_error_handler()
  const file = new File(resolve(path), 'r')
  const datasetAt = (name: string) => {
    try {
      const found = file.get(name)
      return found instanceof Dataset ? found : undefined
    } catch {
      // A link to a file that did not come along.
      return undefined
    }
  }
  return {
    datasets: () => file.paths().filter(datasetAt),
    dataset(name) {
      const dataset = datasetAt(name)
      return (
        dataset && {
          shape: dataset.shape ?? [],
          chunk: dataset.metadata.chunks?.[0] ?? 1,
          attribute: (key) => dataset.attrs[key]?.value,
          read: (first, count) => (first === undefined ? dataset.value : dataset.slice([[first, first + count!]])),
        }
      )
    },
    close: () => void file.close(),
  }
}
