import { computed, reactive, ref } from 'vue'
import { sameName } from '../../core/base/names'
import type { Setting } from '../../core/base/settings'
import { typedNumber } from '../../core/base/typed-number'
import type { Recipe } from '../../core/data/job'
import { inPatient } from '../../core/geometry/patient-position'
import { scale } from '../../core/geometry/vector'
import { isPlainView, isUnchanged } from '../../electron/shared/job-kinds'
import { identityOfInput } from '../../electron/shared/known-patients'
import type { Input, ScanDescription } from '../../electron/shared/state'
import { api, json } from '../api'
import { usePatients } from '../patients/patients-store'
import {
  blankDraft,
  centreOf,
  gridOf,
  ownerOf,
  scanSettings,
  settingError,
  settingText,
  tripleError,
} from '../stores/draft'
import { useDrafts } from '../stores/drafts'
import { useProtocols } from '../stores/protocols'
import { useSession } from '../stores/session'
import { offersFor } from './offers'
import { suvDoubts } from './suv-question'
import { useOutputs } from './use-outputs'

export type Setup = ReturnType<typeof useSetup>

export interface Field {
  readonly key: string
  /** With the protocol's value as its default. */
  readonly setting: Setting
  readonly value: string
  readonly error?: string
}

/** A scan's form: the chosen protocol and method, what is wrong with the fields, and the job that they make. */
export function useSetup(props: { readonly input: Input; readonly scan: ScanDescription }) {
  const session = useSession()
  const library = useProtocols()
  const draft = useDrafts().of(props.input)
  const chosenPartner = ref<string>()
  const starting = ref(false)
  /** The slice on screen, once the user has left the middle one. */
  const firstSlice = ref<number>()

  const offers = computed(() => offersFor(props.input, props.scan, session.inputs, library.saved))
  const protocol = computed(
    () => offers.value.protocols.find(({ name }) => name === draft.protocol) ?? offers.value.protocols.at(0),
  )
  const method = computed(() => {
    const usable = offers.value.methods.filter(({ refusal }) => !refusal)
    const called = (wanted?: string) => usable.find(({ name }) => name === wanted)
    return called(draft.method) ?? called(protocol.value?.recipes[0].method) ?? usable.at(0)
  })
  const name = computed(() => method.value?.name ?? '')
  /** Absent where the user went outside the protocol for a method. */
  const base = computed(() => protocol.value?.recipes.find((recipe) => recipe.method === name.value))
  const preset = (key: string) => Object.entries(base.value?.settings ?? {}).find(([own]) => sameName(own, key))?.[1]

  const fields = computed(() =>
    Object.entries(method.value?.settings ?? {}).map(([key, own]): Field => {
      const value = draft.settings[ownerOf(name.value, key)]?.[key] ?? ''
      const setting = (
        preset(key) === undefined ? own : { ...own, default: preset(key), automatic: undefined }
      ) as Setting
      return { key, setting, value, error: settingError(own, value) }
    }),
  )
  /** Those that stand outside the folds. A pixel size is offered only where the files give none. */
  const asked = computed(() => [...(protocol.value?.asks ?? []), 'pixelSize'])
  const pixelSize = computed(
    () => typedNumber(fields.value.find(({ key }) => key === 'pixelSize')?.value ?? '') || undefined,
  )
  /** The default grid, and what is marked on the image, once a pixel size is given. */
  const grid = computed(() => ({ ...props.scan.grid, voxel: scale(props.scan.grid.voxel, pixelSize.value ?? 1) }))
  const marks = computed(() => props.scan.marks?.filter(({ kind }) => kind !== 'pixel-size' || !pixelSize.value))
  const sizeError = computed(() => tripleError(draft.size, true))
  const voxelError = computed(() => tripleError(draft.voxel, false))
  const ownCentre = computed(() => inPatient(props.scan.grid, props.scan.layout?.geometry.patientPosition).grid.centre)
  const centre = computed(() => centreOf(draft, ownCentre.value, base.value?.centre))
  const centreError = computed(() =>
    centre.value?.some(Number.isNaN) ? 'Give positions in mm, such as -12.5.' : undefined,
  )
  const computes = computed(() => !isPlainView({ method: name.value }))
  const partner = computed(() => {
    const partners = name.value === 'decompose' ? offers.value.partners : []
    return partners.find(({ id }) => id === chosenPartner.value) ?? partners.at(0)
  })

  /** Absent while a field is wrong. */
  const recipe = computed((): Recipe | undefined => {
    if (
      !method.value ||
      sizeError.value ||
      voxelError.value ||
      centreError.value ||
      fields.value.some(({ error }) => error)
    )
      return undefined
    const given = fields.value.map(({ key, setting, value }) => [key, settingText(setting, value) || preset(key)])
    return {
      method: name.value,
      settings: Object.fromEntries(given.filter(([, value]) => value !== undefined)),
      ...gridOf(draft, grid.value, base.value),
      centre: centre.value,
      units: computes.value ? draft.units || base.value?.units : undefined,
    }
  })
  /** No task is chosen for a series, so there is nothing to make. */
  const idle = computed(
    () => name.value === 'view' && !draft.outputs && isUnchanged(recipe.value ?? { method: 'view' }),
  )
  const title = computed(() =>
    name.value === 'view' ? 'With a pixel size' : ((base.value ? protocol.value?.name : method.value?.title) ?? ''),
  )
  const device = computed(() => session.preferences.device ?? 'auto')
  const outputs = useOutputs(draft, { recipe: computed(() => (computes.value ? recipe.value : undefined)), title })

  function type(key: string, value: string) {
    const owner = ownerOf(name.value, key)
    draft.settings[owner] = { ...draft.settings[owner], [key]: value }
  }

  /** What was typed for a method gives way to the protocol that is now asked for. */
  function choose(wanted: string) {
    // A saved list of series goes with its protocol. In a list that is being put together, only the one on show changes.
    const isSaved = protocol.value?.outputs !== undefined
    if (isSaved)
      Object.assign(draft, blankDraft(), {
        centre: undefined,
        settings: { '': scanSettings({ settings: draft.settings[''] }) },
      })
    Object.assign(draft, { protocol: wanted, method: undefined, settings: { '': draft.settings[''] ?? {} } })
    if (isSaved || protocol.value?.outputs) outputs.load(protocol.value?.outputs ?? [])
    else if (!computes.value) draft.output = undefined
    else if (draft.outputs && !draft.output) outputs.add()
  }

  async function run() {
    if (!recipe.value || idle.value || starting.value) return
    const doubts = suvDoubts(recipe.value, method.value)
    const question = {
      title: 'Are these values right?',
      text: `${doubts.join(' ')} Every SUV in the image depends on them.`,
      action: 'Use these values',
    }
    if (doubts.length > 0 && !(await usePatients().confirm(question, [identityOfInput(props.input).patient]))) return
    const order = { inputId: props.input.id, partnerId: partner.value?.id, device: device.value }
    starting.value = true
    const queued = draft.outputs
      ? json(api.jobs.outputs.$post({ json: { ...order, outputs: outputs.toMake } }))
      : session.enqueue({ ...order, title: title.value, recipe: { ...recipe.value, firstSlice: firstSlice.value } })
    await session.show(queued).finally(() => (starting.value = false))
  }

  const input = computed(() => props.input)
  const scan = computed(() => props.scan)
  return reactive({
    ...{ input, scan, draft, offers, protocol, method, base, fields, sizeError, voxelError, computes },
    ...{ asked, grid, marks, partner, recipe, title, device, starting, firstSlice, type, choose, run },
    showSlice: (index: number) => void (firstSlice.value = index),
    ...{ ownCentre, centreError, outputs },
    idle,
    chooseMethod: (method: string) => void (draft.method = method),
    choosePartner: (id: string) => void (chosenPartner.value = id),
  })
}
