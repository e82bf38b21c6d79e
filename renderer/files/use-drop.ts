import { onUnmounted, ref, shallowRef } from 'vue'
import { api, json } from '../api'
import { desktop } from '../desktop'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'

/** Files sent at once: enough to hide each request's delay. */
const LANES = 4

type Dropped = { readonly names: string[]; readonly file: File }

/** What was dropped: paths on the desktop, and in a browser the names within a copy. */
export type Drop = { readonly sources: string[] } | { readonly copy: { id: string; paths: string[][] } }

const taker = shallowRef<{ readonly prompt: string; take(drop: Drop): unknown }>()

/** While the component is shown, a drop goes to it and is not opened. */
export function useDropHere(prompt: string, take: (drop: Drop) => unknown): void {
  const own = (taker.value = { prompt, take })
  onUnmounted(() => (taker.value = taker.value === own ? undefined : taker.value))
}

async function filesIn(entry: FileSystemEntry, parents: string[]): Promise<Dropped[]> {
  const names = [...parents, entry.name]
  if (entry.isFile) {
    return [
      { names, file: await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)) },
    ]
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  const found: Dropped[][] = []
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))
    if (batch.length === 0) return found.flat()
    found.push(...(await Promise.all(batch.map((inner) => filesIn(inner, names)))))
  }
}

/** Files and folders dropped anywhere on the window. A browser does not tell where they are, so there they are copied. */
export function useDrop() {
  const session = useSession()
  const dialogs = useDialogs()
  const hovering = ref(false)
  const copying = ref<{ done: number; total: number }>()

  async function copy(entries: FileSystemEntry[]) {
    const id = crypto.randomUUID()
    // Loose files get a folder, whose name they are listed under.
    const parents = entries.every(({ isDirectory }) => isDirectory) ? [] : ['Dropped files']
    const files = (await Promise.all(entries.map((entry) => filesIn(entry, parents)))).flat()
    if (files.length === 0) throw new Error('What was dropped holds no files.')
    const count = (copying.value = { done: 0, total: files.length })
    async function lane() {
      for (let next; (next = files.pop()); copying.value &&= { ...count, done: ++count.done }) {
        const headers = { 'Sinoptic-File': encodeURIComponent(JSON.stringify({ id, paths: [next.names] })) }
        await api.inputs.copies.file.$put({}, { headers, init: { body: next.file } })
      }
    }
    try {
      await Promise.all(Array.from({ length: LANES }, lane))
    } finally {
      files.length = 0
      copying.value = undefined
    }
    const paths = entries.map(({ name }) => [...parents, name])
    if (taker.value) return taker.value.take({ copy: { id, paths } })
    await session.show(json(api.inputs.copies.$post({ json: { id, paths } })))
  }

  window.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    hovering.value = dialogs.stack.length === 0
  })
  window.addEventListener('dragleave', ({ relatedTarget }) => (hovering.value &&= relatedTarget !== null))
  window.addEventListener('drop', async (event) => {
    hovering.value = false
    const { files = [], items = [] } = event.dataTransfer ?? {}
    if (files.length === 0) return
    event.preventDefault()
    if (dialogs.stack.length > 0) return
    if (!desktop) return copy([...items].flatMap((item) => item.webkitGetAsEntry() ?? []))
    const sources = await desktop.pathsOf([...files])
    await (taker.value ? taker.value.take({ sources }) : session.open(...sources))
  })

  return { hovering, copying, taker }
}
