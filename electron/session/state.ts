import type { Grid, Placement } from '../../core/geometry/grid'
import type { DeviceChoice, JobProgress, LiveSlice, Recipe } from '../../core/job'
import type { Method } from '../../core/methods/method'
import type { Beam } from '../../core/physics/beam'
import type { Report, ResultMap } from '../../core/result/result'
import type { Measurement } from '../../core/review/measurement'
import type { Filing, PacsState } from './pacs/state'

// What the pages know of a session: plain data, with no voxels.

export interface MethodOffer extends Pick<Method, 'name' | 'title' | 'summary' | 'iterative' | 'settings'> {
  /** Why it cannot run on this scan. */
  readonly refusal?: string
}

export interface ScanDescription {
  readonly name: string
  /** Raw PET data. */
  readonly modality?: 'PET'
  readonly simulated: boolean
  /** Present for a scanner's images: which series of the path they are, and whose. */
  readonly series?: { readonly id: string; readonly patient: string; readonly study: string; readonly images: string }
  readonly facts: readonly { readonly label: string; readonly value: string }[]
  readonly warnings: readonly string[]
  /** The default one. */
  readonly grid: Grid
  readonly methods: readonly MethodOffer[]
  /** One for each channel; null where it is not known. */
  readonly beams: readonly (Beam | null)[]
}

/** Something that the user opened. It is still being read while it has neither `scan` nor `error`. */
export interface Input {
  readonly id: string
  /** An absolute path, or `phantom:NAME`. */
  readonly source: string
  readonly name: string
  /** What the user has set, by channel, in place of what the scan says. */
  readonly beams?: Recipe['beams']
  readonly scan?: ScanDescription
  readonly error?: string
}

export interface MapInfo extends Placement, Pick<ResultMap, 'name' | 'quantity' | 'unit' | 'energyWeights'> {
  /** The values to show as black and white at first. */
  readonly range: { readonly low: number; readonly high: number }
}

export interface ResultInfo extends Pick<Report, 'device' | 'settings' | 'cost' | 'seconds' | 'warnings'> {
  readonly maps: readonly MapInfo[]
  readonly derivation: string
  readonly simulated: boolean
  readonly patient: { readonly name: string; readonly id: string }
  /** DICOM's UID: results that share it can be laid over one another. */
  readonly frameOfReference?: string
  readonly tomosynthesis?: boolean
}

export interface Job {
  readonly id: string
  readonly inputId: string
  readonly title: string
  /** Counts the jobs of one input, from 1. */
  readonly number: number
  readonly recipe: Recipe
  readonly device: DeviceChoice
  readonly status: 'queued' | 'running' | 'done' | 'failed' | 'cancelled'
  readonly deviceName?: string
  readonly progress?: Omit<JobProgress, 'slice'>
  /** `serial` rises with each new live slice. */
  readonly live?: Omit<LiveSlice, 'values'> & { readonly serial: number }
  readonly result?: ResultInfo
  readonly measurements?: readonly Measurement[]
  readonly error?: string
  readonly exports: readonly { readonly folder: string; readonly warnings: readonly string[] }[]
  /** The patient that the user last gave it. */
  readonly filing?: Filing
  readonly sends?: readonly { readonly entryId: string; readonly warnings: readonly string[] }[]
  /** A PACS has confirmed every image of one send. */
  readonly sent?: boolean
}

export interface SessionState {
  /** Rises with every change. */
  readonly revision: number
  readonly inputs: readonly Input[]
  readonly jobs: readonly Job[]
  readonly pacs: PacsState
  /** What would be lost if the session ended now, in words; absent if nothing would. */
  readonly atRisk?: string
}
