import { onMounted } from 'vue'
import type { IdConflict } from '../../electron/pacs'
import { patientLine } from '../../electron/shared/identity'
import { useDialogs } from '../stores/dialogs'
import { useAttempt } from '../ui/use-attempt'
import IdConflictDialog from './IdConflictDialog.vue'
import { usePacs } from './pacs-store'

type Request = (to: { name: string; url: string; seen: string[] }) => Promise<{ conflicts: IdConflict[] }>

/** Queues series for the chosen PACS, one after another. Anyone else under the patient's ID is shown first. */
export function useSending(onQueued: () => void) {
  const pacs = usePacs()
  const dialogs = useDialogs()
  const { busy, error, attempt } = useAttempt()
  onMounted(pacs.load)

  async function send(requests: Request[]) {
    if (!pacs.chosen) return
    const { name, url } = pacs.chosen
    async function queue(seen: string[]): Promise<boolean> {
      for (; requests.length > 0; requests.shift()) {
        const { conflicts } = await requests[0]({ name, url, seen })
        if (conflicts.length === 0) continue
        const goOn = await dialogs.ask<true>(IdConflictDialog, { conflicts, destination: name })
        return goOn === true && queue(conflicts.map(({ other }) => patientLine(other)))
      }
      return true
    }
    await attempt(
      () => queue([]),
      (queued) => queued && onQueued(),
    )
  }

  return { busy, error, send }
}
