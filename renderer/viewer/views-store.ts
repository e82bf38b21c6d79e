import { defineStore } from 'pinia'
import { reactive } from 'vue'
import type { Colouring } from '../../core/data/review/colours'
import { PATIENT_PLANES, type Plane, type PlaneName, type Planes } from '../../core/data/review/planes'
import type { Slab } from '../../core/data/review/reslice'
import type { Transfer } from '../../core/data/review/transfer'
import type { Vec3 } from '../../core/geometry/vector'
import { useDrafts } from '../stores/drafts'
import { useSession } from '../stores/session'
import type { Contrast } from './contrast'
import type { PetChoice } from './pet-units'
import type { Camera } from './viewport'

export type PaneName = PlaneName | 'volume'

export type Layout = 'one' | 'three' | 'four' | 'volume' | 'pet'

export interface OverlayChoice extends Partial<Colouring> {
  on?: boolean
}

export interface VolumeView {
  mode?: 'surfaces' | 'mip'
  plane: Plane
  /** By layer scale, like the contrasts. */
  transfers: Record<string, Transfer | undefined>
  /** What is kept along the patient's x, y and z, in shares of the volume. */
  clip: [number, number][]
}

/** What the user has chosen. Whatever is absent follows the result on show. */
export interface View {
  map?: string
  keV: number
  /** By layer scale. */
  contrasts: Record<string, Contrast | undefined>
  inverted: boolean
  overlays: Record<string, OverlayChoice | undefined>
  /** The job whose CT lies under a PET result; empty for none. */
  under?: string
  pet: PetChoice
  /** The MIP turns by itself. */
  rotates: boolean
  /** How far the user has moved another study, in patient mm, by its job. */
  shifts: Record<string, Vec3 | undefined>
  /** The job to compare with; empty for none. */
  against: string
  comparison: 'side' | 'wipe' | 'difference'
  /** Where the wipe is, from 0 to 1. */
  wipe: number
  layout?: Layout
  /** The plane of the large view. */
  main?: PlaneName
  /** Where the crosshairs meet, in patient mm. */
  focus?: Vec3
  planes?: Planes
  /** The patient's planes are wanted, and not those of the scanner's tilted slices. */
  untilted?: boolean
  crosshairs: boolean
  cameras: Partial<Record<PaneName, Camera>>
  slabMode?: Slab['mode']
  thickness?: number
  volume: VolumeView
}

export const unclipped = (): VolumeView['clip'] => [0, 1, 2].map(() => [0, 1])

const newView = (): View => ({
  keV: 70,
  contrasts: {},
  inverted: false,
  overlays: {},
  pet: {},
  rotates: true,
  shifts: {},
  against: '',
  comparison: 'side',
  wipe: 0.45,
  crosshairs: true,
  cameras: {},
  volume: { plane: PATIENT_PLANES.coronal, transfers: {}, clip: unclipped() },
})

/** Results of one scan share a view, so that a click from one to the next compares like with like. */
export const useViews = defineStore('views', () => {
  const views = reactive<Record<string, View>>({})

  function of(inputId: string): View {
    const session = useSession()
    const input = session.inputWith(inputId)
    const id = input ? session.listed(input).id : inputId
    if (id in views) return views[id]
    // The windows lie in the scan's draft, which the workspace keeps.
    const draft = input && useDrafts().of(input)
    views[id] = { ...newView(), contrasts: draft ? (draft.contrasts ??= {}) : {} }
    return views[id]
  }

  return { of }
})
