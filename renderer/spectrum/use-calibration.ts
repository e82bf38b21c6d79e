import type { InferResponseType } from 'hono/client'
import { ref, shallowRef, watch } from 'vue'
import { api, json } from '../api'
import { usePickers } from '../files/use-pickers'
import { useAttempt } from '../ui/use-attempt'
import { numberIn } from './beam-form'
import { mayUseName } from './preset-name'

export type Fit = InferResponseType<(typeof api.spectrum)['water-fit']['$post']>

/** The steps of a calibration. A result is dropped as soon as it is no longer that of the scan and voltage on show. */
export function useCalibration() {
  const { pick } = usePickers()
  const [source, voltage, name] = [ref(''), ref(''), ref('')]
  const fit = shallowRef<Fit>()
  const saved = ref<string>()
  const [fitting, saving] = [useAttempt(), useAttempt()]

  watch([source, voltage], () => (fit.value = saved.value = fitting.error.value = saving.error.value = undefined))

  async function choose(kind: 'scan-file' | 'scan-folder') {
    const [path] = await pick(kind)
    if (path) source.value = path
  }

  function calibrate() {
    fit.value = saved.value = undefined
    const kVp = () => (voltage.value.trim() === '' ? undefined : numberIn(voltage.value, 'The tube voltage'))
    return fitting.attempt(
      () => json(api.spectrum['water-fit'].$post({ json: { source: source.value, kVp: kVp() } })),
      (found) => {
        fit.value = found
        const kV = found.scanner?.kVp
        name.value = [found.scanner?.machine ?? 'My scanner', ...(kV ? [`${kV} kV`] : [])].join(', ')
      },
    )
  }

  const save = () =>
    saving.attempt(async () => {
      const { beam, scanner } = fit.value!
      if (!(await mayUseName(name.value))) return
      await api.spectrum.presets.$post({ json: { name: name.value, beam, scanner } as never })
      saved.value = name.value
    })

  return { source, voltage, name, fit, saved, fitting, saving, choose, calibrate, save }
}
