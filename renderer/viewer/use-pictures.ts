import { computed, type Ref } from 'vue'
import { rounded } from '../../core/base/numbers'
import { leadingIndex, seriesCount } from '../../core/data/result/frames'
import type { Colouring, RampName } from '../../core/data/review/colours'
import { numberedTitle } from '../../electron/shared/series-images'
import { joined } from '../../electron/shared/wording'
import { useSession } from '../stores/session'
import { seriesTitle } from './caption'
import { contrastOver, spanOf, type Contrast } from './contrast'
import {
  ANY_ENERGY,
  counterpart,
  differenceLayer,
  distinct,
  energyLayer,
  isMaterial,
  mapLayers,
  type Finished,
  type Layer,
} from './layers'
import { inPetUnit } from './pet-units'
import { comparable, fusable, isPet, shareFrame } from './related'
import { useFrames } from './use-frames'
import { usePrior } from './use-prior'
import type { View } from './views-store'

export interface Painted extends Colouring {
  readonly layer: Layer
}

/** A layer in grey, or a difference, and any overlays on it. */
export interface Composite {
  readonly title: string
  /** Every result that has a part in it. */
  readonly results: readonly Finished[]
  readonly coats: readonly Painted[]
}

export const layersIn = (pictures: readonly Composite[]): Layer[] =>
  distinct(pictures.flatMap(({ coats }) => coats.map(({ layer }) => layer)))

const OVERLAY_RAMPS: readonly RampName[] = ['hot', 'green', 'violet', 'blue']

/** Which layers are on show, and in which colours. */
export function usePictures(opened: Readonly<Ref<Finished>>, view: View) {
  const session = useSession()
  const time = useFrames(opened, view)
  const job = time.shown
  const layersOf = (one: Finished) => mapLayers(one).map((layer) => inPetUnit(layer, one, view.pet))

  function titleOf({ inputId, number, title, recipe }: Finished): string {
    const input = session.inputWith(inputId)
    if (inputId === job.value.inputId || !input) return numberedTitle({ number, title })
    return recipe.method === 'view' ? seriesTitle(input) : `${seriesTitle(input)}: ${number}. ${title}`
  }

  const maps = computed(() => layersOf(job.value))
  const own = computed(
    () =>
      (view.map === ANY_ENERGY ? energyLayer(job.value, view.keV) : maps.value.find(({ name }) => name === view.map)) ??
      maps.value[leadingIndex(job.value.result.maps)],
  )

  const rivals = computed(() => comparable(job.value, session.jobs))
  const rival = computed(() => rivals.value.find(({ id }) => id === view.against))
  const prior = usePrior(job, rival, view)
  const before = computed(
    () => rival.value && prior.placed(inPetUnit(counterpart(rival.value, own.value, view.keV), rival.value, view.pet)),
  )
  const subtracts = computed(() => before.value?.unit === own.value.unit)
  const comparison = computed(
    () => rival.value && (view.comparison === 'difference' && !subtracts.value ? 'side' : view.comparison),
  )

  const partners = computed(() => fusable(job.value, session))
  const under = computed(() =>
    own.value.kind === 'activity'
      ? partners.value.find((ct) => (view.under === undefined ? shareFrame(job.value, ct) : ct.id === view.under))
      : undefined,
  )

  /** Each with its choices filled in. `key` is the same for like maps of other results of the scan. */
  const overlays = computed(() => {
    // The main material fills the picture, so the others get the first colours.
    const [main, ...rest] = maps.value.filter(isMaterial)
    const pets = partners.value
      .filter(isPet)
      .map((pet) => ({ layer: layersOf(pet)[leadingIndex(pet.result.maps)], key: pet.id, from: pet }))
    const layers = under.value ? [own.value] : main ? [...rest, main] : []
    return [...pets, ...layers.map((layer) => ({ layer, key: layer.scale, from: undefined }))].map((entry, place) => {
      const { layer, key } = entry
      const top = rounded(Math.abs(layer.range.high) || 1, 2)
      const ramp = OVERLAY_RAMPS[layer.kind === 'activity' ? 0 : place % OVERLAY_RAMPS.length]
      // Iodine is what such a result is made for, and does not show in the grey image.
      const { on = layer.name === 'iodine' && !isMaterial(own.value), ...chosen } = view.overlays[key] ?? {}
      return {
        ...entry,
        on: Boolean(on || under.value),
        colouring: { ramp, low: 0, high: top, opacity: 0.7, ...chosen, ...(under.value && spanOf(contrastOf(layer))) },
      }
    })
  })

  /** The layer that the window acts on. */
  const base = computed(() => {
    if (before.value && comparison.value === 'difference') return differenceLayer(own.value, before.value)
    return under.value ? mapLayers(under.value)[0] : own.value
  })

  /** The header's window holds for the scanner's own values, and for all in HU that is made from them. */
  function headerWindow({ job: id, kind, unit }: Layer): Contrast | undefined {
    // Two results that are compared must share their window.
    const from = unit === 'HU' && own.value.unit === 'HU' ? job.value : session.jobs.find((one) => one.id === id)
    const holds = kind !== 'difference' && kind !== 'activity' && (unit === 'HU' || from?.recipe.method === 'view')
    return holds ? session.inputWith(from?.inputId)?.scan?.series?.window : undefined
  }

  const contrastOf = (layer: Layer) => view.contrasts[layer.scale] ?? headerWindow(layer) ?? contrastOver(layer.range)
  const setContrast = (chosen?: Contrast) => {
    // Black must go on meaning no difference.
    view.contrasts[base.value.scale] = chosen && base.value.kind === 'difference' ? { ...chosen, level: 0 } : chosen
  }
  const contrast = computed({ get: () => contrastOf(base.value), set: setContrast })

  const setUpperLimit = (high: number, { scale } = own.value) =>
    void (view.contrasts[scale] = { width: high, level: high / 2 })

  /** What a drag changes in a view of some pictures. PET alone stays at 0 below, so only its upper limit moves. */
  const contrastIn = (pictures: () => readonly Composite[]) => {
    const first = () => pictures().at(-1)!.coats[0].layer
    return computed({
      get: () => contrastOf(first()),
      set(chosen) {
        if (first().kind === 'activity')
          setUpperLimit(rounded(Math.max(spanOf(chosen).high, chosen.width / 100), 3), first())
        else if (first().scale === base.value.scale) setContrast(chosen)
        else view.contrasts[first().scale] = chosen
      },
    })
  }

  const inGrey = (layer: Layer): Painted => ({
    layer,
    ramp: layer.kind === 'difference' ? 'signed' : view.inverted !== (layer.kind === 'activity') ? 'inverted' : 'grey',
    ...spanOf(layer.scale === base.value.scale ? contrast.value : contrastOf(layer)),
  })

  function alone(shown: Finished, layer: Layer): Composite {
    const title = joined(
      titleOf(shown),
      seriesCount(shown.result.maps) > 1 && layer.label,
      shown === job.value && time.label.value,
    )
    return { title, results: [shown], coats: [inGrey(layer)] }
  }

  /** Another study lies over its own CT, and has no part in this one's PET. */
  function pictureOf(shown: Finished, layer: Layer): Composite {
    const isPrior = shown === prior.job.value
    const placed = (one: Layer) => (isPrior ? prior.placed(one) : one)
    const ct = under.value && (isPrior ? prior.ct.value : under.value)
    const wanted = overlays.value.filter(({ on, from }) => on && !(isPrior && (from || (under.value && !ct))))
    // The frames of a dynamic result share their scale.
    const sameFrame = layersOf(shown).filter(({ name }) => name === layer.name)
    const coats = wanted.flatMap((overlay) => {
      const alike = overlay.from
        ? overlay.layer
        : [...sameFrame, ...layersOf(shown)].find(({ scale }) => scale === overlay.key)
      return alike ? { layer: placed(alike), ...overlay.colouring } : []
    })
    const fused = ct !== undefined && coats.length > 0
    const { title } = alone(shown, layer)
    const others = fused ? [ct] : wanted.flatMap(({ from }) => from ?? [])
    const lines = [title, ...others.map((other) => `${fused ? 'over' : 'with'} ${titleOf(other)}`)]
    return {
      title: lines.join('\n'),
      results: [...others, shown],
      coats: [inGrey(fused ? placed(mapLayers(ct)[0]) : layer), ...coats],
    }
  }

  /** One, or the one before and the one after. */
  const pictures = computed((): Composite[] => {
    const after = pictureOf(job.value, own.value)
    if (!rival.value || !before.value) return [after]
    if (comparison.value !== 'difference') return [pictureOf(rival.value, before.value), after]
    return [
      {
        title: `${after.title}\nminus ${titleOf(rival.value)}`,
        results: [rival.value, ...after.results],
        coats: [inGrey(base.value)],
      },
    ]
  })

  /** The slices of the PET layout. Beside another PET, there is room for PET and fusion only. */
  const petPictures = computed((): (readonly Composite[])[] => {
    const pet = alone(job.value, own.value)
    if (comparison.value && comparison.value !== 'side') return [pictures.value]
    const fusions = pictures.value.every(({ coats }) => coats.length > 1) ? pictures.value : []
    const plain = rival.value
      ? [alone(rival.value, before.value!), pet]
      : [pet, ...(under.value ? [{ ...alone(under.value, base.value), title: 'CT' }] : [])]
    return [...plain, ...fusions].map((picture) => [picture])
  })

  const layers = computed(() => layersIn(pictures.value))

  /** Names a layer apart from the others on show. */
  function nameOf({ job: id, label, kind }: Layer): string {
    if (id === under.value?.id) return 'CT'
    if (id === prior.ct.value?.id) return `CT, ${prior.sides.value[0].toLowerCase()}`
    if (!rival.value || kind === 'difference') return label
    const side = prior.sides.value[[rival.value.id, job.value.id].indexOf(id)]
    return !side ? label : label === 'Image' ? side : `${label}, ${side.toLowerCase()}`
  }

  return {
    ...{ maps, own, base, rivals, rival, before, subtracts, comparison, partners, under, overlays, pictures, layers },
    ...{ job, time, prior, petPictures, layersOf, inGrey, contrastIn, setUpperLimit },
    ...{ contrast, contrastOf, headerWindow, setContrast, titleOf, nameOf },
  }
}
