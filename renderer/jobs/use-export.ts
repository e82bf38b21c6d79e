import { reactive, ref, watch } from 'vue'
import { messageOf } from '../../core/errors'
import type { Format } from '../../core/result/result'
import type { Job } from '../../electron/session/state'
import { api, json } from '../api'
import { usePickers } from '../files/use-pickers'
import { usePatient } from '../pacs/use-patient'
import { useNotices } from '../stores/notices'
import { useSession } from '../stores/session'

export const FORMAT_TITLES: Record<Format, string> = {
  dicom: 'DICOM series',
  nii: 'NIfTI',
  nrrd: 'NRRD',
  tiff: 'TIFF stack',
  npy: 'NumPy array',
}

function folderName(scanName: string, { recipe, number, exports }: Job): string {
  const words = scanName.replace(/\.\w{1,5}$/, '').match(/[\p{L}\p{M}\p{N}_]+/gu) ?? []
  return [...words, recipe.method, number, ...(exports.length > 0 ? [exports.length + 1] : [])].join('-')
}

export function useExport(job: Job) {
  const session = useSession()
  const notices = useNotices()
  const { pick } = usePickers()
  const busy = ref(false)
  const error = ref<string>()
  const patient = usePatient(job)
  const scanName = session.inputs.find(({ id }) => id === job.inputId)?.name ?? ''
  const form = reactive({
    // The next export starts where the last one went. A patient's name is never carried over.
    format: session.preferences.exportFormat ?? 'dicom',
    parent: session.preferences.exportFolder ?? session.about?.startFolder ?? '',
    name: folderName(scanName, job),
    deidentify: false,
  })

  // A scan is often named after its patient, and the proposed folder after the scan.
  const proposed = (deidentify: boolean) => folderName(deidentify ? 'anonymous' : scanName, job)
  watch(
    () => form.deidentify,
    (now, before) => form.name === proposed(before) && (form.name = proposed(now)),
  )

  async function browse() {
    form.parent = (await pick('destination', form.parent)).at(0) ?? form.parent
  }

  /** False if it failed, with the reason in `error`. */
  async function save(): Promise<boolean> {
    const { format, parent, name } = form
    busy.value = true
    error.value = undefined
    try {
      const order = { ...form, filing: format === 'dicom' && !form.deidentify ? patient.filing : undefined }
      await json(api.jobs[':id'].export.$post({ param: { id: job.id }, json: order }))
      Object.assign(session.preferences, { exportFormat: format, exportFolder: parent })
      notices.tell(`${FORMAT_TITLES[format]} saved in ${name}.`)
    } catch (cause) {
      error.value = messageOf(cause)
    }
    busy.value = false
    return error.value === undefined
  }

  return { form, patient, busy, error, browse, save }
}
