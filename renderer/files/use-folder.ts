import { ref, shallowRef } from 'vue'
import { messageOf } from '../../core/errors'
import type { FolderListing } from '../../electron/api/folder-listing'
import { api, json } from '../api'

/** A folder's listing, and a path field that follows it. */
export function useFolder(startIn: string) {
  const listing = shallowRef<FolderListing>()
  const path = ref(startIn)
  const error = ref<string>()
  let latest = 0

  /** Gives nothing if the path cannot be listed, or if another was asked for meanwhile. */
  async function visit(target: string): Promise<FolderListing | undefined> {
    const request = ++latest
    const typed = path.value
    try {
      const found = await json(api.browse.$post({ json: { path: target } }))
      if (request !== latest) return undefined
      if (path.value === typed) path.value = found.file ?? found.folder
      error.value = undefined
      return (listing.value = found)
    } catch (cause) {
      if (request === latest) error.value = messageOf(cause)
    }
  }

  void visit(startIn)
  return { listing, path, error, visit }
}
