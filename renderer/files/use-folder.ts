import { ref, shallowRef } from 'vue'
import type { FolderListing } from '../../electron/api/folder-listing'
import { api, json } from '../api'
import { useAttempt } from '../ui/use-attempt'

/** A folder's listing, and a path field that follows it. */
export function useFolder(startIn: string) {
  const listing = shallowRef<FolderListing>()
  const path = ref(startIn)
  const { error, attempt } = useAttempt()

  /** `then` is not told of a path that cannot be listed, nor if another was asked for meanwhile. */
  function visit(target: string, then?: (found: FolderListing) => void): Promise<void> {
    const typed = path.value
    return attempt(
      () => json(api.browse.$post({ json: { path: target } })),
      (found) => {
        if (path.value === typed) path.value = found.file ?? found.folder
        listing.value = found
        then?.(found)
      },
    )
  }

  void visit(startIn)
  return { listing, path, error, visit }
}
