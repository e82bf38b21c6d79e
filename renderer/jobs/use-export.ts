import { computed, reactive, watch } from 'vue'
import type { Format } from '../../core/data/result/result'
import type { Job } from '../../electron/shared/state'
import { api } from '../api'
import { savedName } from '../files/saved-name'
import { usePickers } from '../files/use-pickers'
import { useLabel } from '../pacs/use-label'
import { usePatient } from '../pacs/use-patient'
import { useNotices } from '../stores/notices'
import { useSession } from '../stores/session'
import { useAttempt } from '../ui/use-attempt'

export const FORMAT_TITLES: Record<Format, string> = {
  dicom: 'DICOM series',
  nii: 'NIfTI',
  nrrd: 'NRRD',
  tiff: 'TIFF stack',
  npy: 'NumPy array',
}

/** The numbers after it must not be cut off. */
const LONGEST_TASK = 24

const folderName = (scanName: string, { title, number, exports }: Job) =>
  savedName(scanName, title.slice(0, LONGEST_TASK), number, ...(exports.length > 0 ? [exports.length + 1] : []))

export function useExport(job: Job, onSaved: () => void) {
  const session = useSession()
  const notices = useNotices()
  const { pick } = usePickers()
  const { busy, error, attempt } = useAttempt()
  const patient = usePatient(job)
  const label = useLabel(job, patient)
  const scanName = session.inputWith(job.inputId)?.name ?? ''
  const isCapture = job.result?.maps[0].quantity.kind === 'capture'
  const form = reactive({
    // The next export starts where the last one went. A patient's name is never carried over.
    format: (!isCapture && session.preferences.exportFormat) || 'dicom',
    parent: session.preferences.exportFolder ?? session.about?.startFolder ?? '',
    name: folderName(scanName, job),
    deidentify: false,
  })

  const named = computed(() => form.format === 'dicom' && !form.deidentify)

  // A scan is often named after its patient, and the proposed folder after the scan.
  const proposed = (deidentify: boolean) => folderName(deidentify ? 'anonymous' : scanName, job)
  watch(
    () => form.deidentify,
    (now, before) => form.name === proposed(before) && (form.name = proposed(now)),
  )

  async function browse() {
    form.parent = (await pick('destination', form.parent)).at(0) ?? form.parent
  }

  const save = () =>
    attempt(async () => {
      const { format, parent, name } = form
      const order = { ...form, ...(named.value && { filing: patient.filing, label: label.wanted }) }
      await api.jobs[':id'].export.$post({ param: { id: job.id }, json: order })
      Object.assign(session.preferences, { exportFormat: format, exportFolder: parent })
      notices.tell(`${FORMAT_TITLES[format]} saved in ${name}.`)
    }, onSaved)

  return { form, named, patient, label, busy, error, browse, save }
}
