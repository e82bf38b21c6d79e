import { computed, ref, shallowRef, watchEffect } from 'vue'
import { messageOf } from '../../core/base/errors'
import { rounded } from '../../core/base/numbers'
import type { Beam } from '../../core/physics/beam'
import { beamWarnings, effectiveEnergy, spectrumStages } from '../../core/physics/beam-spectrum'
import { fitHalfValueLayer, type FiltrationFit } from '../../core/physics/fit-filtration'
import { listMaterials, setUserMaterials } from '../../core/physics/materials'
import { halfValueLayer, meanEnergy } from '../../core/physics/spectrum'
import type { ListedPreset } from '../../electron/settings/presets'
import { fitText } from '../../electron/shared/calibration-wording'
import { api, json } from '../api'
import { usePickers } from '../files/use-pickers'
import { useAttempt } from '../ui/use-attempt'
import { beamOf, formOf, numberIn } from './beam-form'
import { mayUseName } from './preset-name'

function figuresOf(beam: Beam) {
  const stages = spectrumStages(beam)
  const last = stages.at(-1)!
  const facts = [
    { label: 'Mean energy', value: `${meanEnergy(last).toFixed(1)} keV` },
    { label: 'Half-value layer', value: `${halfValueLayer(last).toFixed(2)} mm Al` },
    { label: 'As the detector sees it', value: `${effectiveEnergy(beam).toFixed(1)} keV` },
  ]
  return { beam, stages, facts, warnings: beamWarnings(beam) }
}

/** A beam under edit. While the form is wrong, `shown` stays the last beam that was right. */
export function useBeamEditor(start: Beam) {
  const { pick } = usePickers()
  const form = ref(formOf(start))
  const presets = shallowRef<readonly ListedPreset[]>([])
  const library = shallowRef(listMaterials())
  const shown = shallowRef<ReturnType<typeof figuresOf>>()
  const error = ref<string>()
  const { busy, error: failure, attempt } = useAttempt()
  const news = ref<string>()

  watchEffect(() => {
    // A name that was unknown may be one of the user's own materials, which arrive later.
    void library.value
    try {
      shown.value = figuresOf(beamOf(form.value))
      error.value = undefined
    } catch (cause) {
      error.value = messageOf(cause)
    }
  })

  /** Shows what an action says, or why it failed. */
  function act(action: () => Promise<string | undefined> | string | undefined) {
    news.value = undefined
    return attempt(action, (text) => (news.value = text))
  }

  async function reload(said?: string) {
    const stored = (await json<unknown>(api.spectrum.library.$get())) as {
      materials: typeof library.value
      presets: ListedPreset[]
    }
    setUserMaterials(stored.materials)
    ;[library.value, presets.value] = [listMaterials(), stored.presets]
    return said
  }

  function take({ beam, addedAl }: FiltrationFit): string {
    form.value = formOf(beam)
    return `The fit ${addedAl < 0 ? 'took away' : 'added'} ${rounded(Math.abs(addedAl), 3)} mm of aluminium.`
  }

  const sent = () => beamOf(form.value) as never
  /** A calibration belongs to its scanner only while the beam stays as it was fitted. */
  let fitted: { beam: string; scanner: unknown } | undefined
  const remember = (scanner: unknown) => void (fitted = { beam: JSON.stringify(sent()), scanner })
  const preset = (name: string) =>
    ({ name, beam: sent(), scanner: fitted?.beam === JSON.stringify(sent()) ? fitted.scanner : undefined }) as never
  /** The form as it was opened, chosen or last saved. */
  let kept = JSON.stringify(form.value)
  void act(reload)
  return {
    isUnsaved: () => JSON.stringify(form.value) !== kept,
    ...{ form, presets, shown, error, failure, news, busy },
    materialNames: computed(() => library.value.map(({ name }) => name)),
    choose({ beam, scanner }: ListedPreset) {
      form.value = formOf(beam)
      kept = JSON.stringify(form.value)
      remember(scanner)
    },
    save: (name: string) =>
      act(async () => {
        if (!(await mayUseName(name))) return undefined
        await api.spectrum.presets.$post({ json: preset(name) })
        kept = JSON.stringify(form.value)
        return reload(`Saved as "${name}".`)
      }),
    remove: (name: string) =>
      act(() => api.spectrum.presets.remove.$post({ json: { name } }).then(() => reload(`Deleted "${name}".`))),
    fitLayer: (typed: string) =>
      act(() => take(fitHalfValueLayer(beamOf(form.value), numberIn(typed, 'The half-value layer')))),
    fitWater: () =>
      act(async () => {
        const [source] = await pick('scan-file')
        if (!source) return undefined
        const fit = await json(api.spectrum['water-fit'].$post({ json: { source, beam: sent() } }))
        const said = take(fit)
        remember(fit.scanner)
        return [said, ...fitText(fit), ...fit.warnings].join(' ')
      }),
  }
}
