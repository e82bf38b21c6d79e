import type { Setting } from '../../core/base/settings'
import type { DeviceChoice, JobProgress, LiveSlice, Recipe } from '../../core/data/job'
import type { Gap, Mark } from '../../core/data/result/marks'
import type { Report, Result, ResultMap } from '../../core/data/result/result'
import type { SeriesLabel } from '../../core/data/result/series-label'
import type { SuvBasis } from '../../core/data/result/suv-basis'
import type { Measurement } from '../../core/data/review/measurement'
import type { Acquisition } from '../../core/data/scan/acquisition'
import type { ScanLayout } from '../../core/data/scan/layout'
import type { TimePlace } from '../../core/data/scan/time-place'
import type { Body } from '../../core/formats/dicom-in/suv/lean-mass'
import type { Grid, Placement } from '../../core/geometry/grid'
import type { Vec3 } from '../../core/geometry/vector'
import type { Method } from '../../core/methods/shared/method'
import type { Beam } from '../../core/physics/beam'
import type { MatchedPresets } from '../../core/physics/presets'
import type { Draft } from './draft'
import type { Identity } from './identity'
import type { Filing, PacsState } from './pacs-state'

// What the pages know of a session: plain data, with no voxels.

export interface MethodOffer extends Pick<Method, 'name' | 'title' | 'summary' | 'iterative' | 'settings'> {
  /** Why it cannot run on this scan. */
  readonly refusal?: string
}

export interface SeriesDescription {
  /** Which series of the path it is. */
  readonly id: string
  /** For people; and the name, ID and birth date, which tell namesakes apart. */
  readonly patient: string
  readonly patientKey: string
  readonly study: string
  readonly images: string
  readonly slices: number
  readonly frameOfReference?: string
  /** CT in HU with more than one slice, which PET can be laid over. */
  readonly isCtVolume?: boolean
  /** Its images are MIPs or minima. */
  readonly projected?: boolean
  /** Present for CT that `decompose` could use: its voltage or energy, or '' if it gives neither. */
  readonly energy?: string
  readonly acquisition?: Acquisition
  readonly time?: TimePlace
  /** The scanner's slices as they are stored: the place of each along `normal` in mm, and its number. */
  readonly acquired?: { readonly normal: Vec3; readonly depths: readonly number[]; readonly numbers: readonly number[] }
  /** The header's. */
  readonly window?: { readonly width: number; readonly level: number }
  /** Its images are pictures, such as a scanner's summary, and make no volume. */
  readonly pages?: boolean
}

export interface ScanDescription {
  readonly name: string
  readonly simulated: boolean
  /** Both are absent from what the first release stored. */
  readonly identity?: Identity
  readonly marks?: readonly Mark[]
  readonly modality?: 'CT' | 'PET'
  /** Which scan of the path it is, where there are several. */
  readonly part?: string
  /** Present for a scanner's images. */
  readonly series?: SeriesDescription
  /** The set-up form can describe it: it has a scan file, or nothing but its images. */
  readonly editable?: boolean
  /** Present for CT projections. */
  readonly layout?: ScanLayout
  /** The direct planes of a PET sinogram. */
  readonly planes?: number
  /** A PET sinogram has several time frames. */
  readonly framed?: boolean
  /** A PNG in base 64. */
  readonly thumbnail?: string
  readonly facts: readonly { readonly label: string; readonly value: string }[]
  readonly warnings: readonly string[]
  /** The default one. */
  readonly grid: Grid
  readonly methods: readonly MethodOffer[]
  /** One for each channel; null where it is not known. */
  readonly beams: readonly (Beam | null)[]
  /** It is used unless the user has set the input's `beams`. */
  readonly calibration?: MatchedPresets
}

export interface Send {
  readonly entryId: string
  readonly warnings: readonly string[]
}

export interface Sends {
  readonly sends?: readonly Send[]
  /** A PACS has confirmed every image of one send. */
  readonly sent?: boolean
}

/** Something that the user opened. It is still being read while it has neither `scan` nor `error`. */
export interface Input extends Sends {
  readonly id: string
  /** An absolute path, or `phantom:NAME`. */
  readonly source: string
  readonly name: string
  readonly created: number
  readonly draft?: Draft
  /** Its files have not been read in this run, so `scan` is only enough to list it. */
  readonly stale?: boolean
  /** The error is that the data do not describe themselves. */
  readonly needsSetUp?: boolean
  /** What the user has set, by channel, in place of what the scan says. */
  readonly beams?: Recipe['beams']
  readonly scan?: ScanDescription
  readonly error?: string
}

export interface MapInfo
  extends Placement, Pick<ResultMap, 'name' | 'quantity' | 'unit' | 'energyWeights' | 'slab' | 'asSuv' | 'frame'> {
  /** The values to show as black and white at first. */
  readonly range: { readonly low: number; readonly high: number }
}

export interface ResultInfo extends Pick<Report, 'device' | 'settings' | 'cost' | 'seconds' | 'warnings' | 'scatter'> {
  readonly maps: readonly MapInfo[]
  readonly derivation: string
  /** A sentence for each that was applied. */
  readonly corrections: readonly string[]
  readonly simulated: boolean
  readonly patient: { readonly name: string; readonly id: string }
  /** These four are absent from what the first release stored. */
  readonly identity?: Pick<Identity, 'patient' | 'study'>
  readonly marks?: readonly Mark[]
  readonly gaps?: readonly Gap[]
  readonly suv?: SuvBasis
  /** Of a PET's patient, for lean-mass SUV. */
  readonly body?: Body
  /** DICOM's UID: results that share it can be laid over one another. */
  readonly frameOfReference?: string
  readonly tomosynthesis?: boolean
}

export interface TaskProgress extends Omit<JobProgress, 'slice'> {
  readonly device?: Pick<Job, 'deviceName' | 'onGpu'>
  readonly live?: LiveSlice
  /** The size of a finished result that waits for room on the disk. */
  readonly heldBytes?: number
}

/** A job's result, or without a `sourceId` the scanner's series itself. */
export interface VolumeId {
  readonly inputId: string
  readonly sourceId?: string
}

export interface Job extends Sends {
  readonly id: string
  readonly inputId: string
  /** The second series, for `decompose`. */
  readonly partnerId?: string
  /** The job whose result it is made from. */
  readonly sourceId?: string
  /** The same for the outputs of one protocol, which are sent together. */
  readonly set?: Result['study']
  readonly created: number
  readonly title: string
  /** Counts the jobs of one input, from 1. It is 0 where the job only holds a series' own images. */
  readonly number: number
  readonly recipe: Recipe
  readonly device: DeviceChoice
  readonly status: 'queued' | 'running' | 'done' | 'failed' | 'cancelled' | 'interrupted'
  /** It was asked to stop and keep its image. */
  readonly stopping?: boolean
  readonly deviceName?: string
  readonly onGpu?: boolean
  /** Of Sinoptic, and how that version named the method's settings. */
  readonly version: string
  readonly labels: Readonly<Record<string, Pick<Setting, 'label' | 'unit'> | undefined>>
  readonly progress?: Omit<TaskProgress, 'live' | 'device'>
  /** `serial` rises with each new live slice. */
  readonly live?: Omit<LiveSlice, 'values'> & { readonly serial: number }
  readonly result?: ResultInfo
  /** A PNG in base 64. */
  readonly thumbnail?: string
  readonly measurements?: readonly Measurement[]
  readonly error?: string
  readonly exports: readonly { readonly folder: string; readonly warnings: readonly string[] }[]
  /** The patient that the user last gave it. */
  readonly filing?: Filing
  /** What it was called when it was last sent or exported as DICOM. */
  readonly label?: SeriesLabel
  /** How many images its series had. */
  readonly sourceImages?: number
}

/** A record that has not changed since the revision asked for is given by its id alone. */
export interface SessionChanges {
  /** Rises with every change. */
  readonly revision: number
  readonly inputs: readonly (Input | string)[]
  readonly jobs: readonly (Job | string)[]
  readonly pacs: PacsState
  /** Whether the receiving node is on, how many series wait for a person, and whether something is wrong with it. */
  readonly receiving: { readonly on: boolean; readonly waiting: number; readonly troubled: boolean }
  /** What was last opened from outside the window, which should then show it. */
  readonly opened?: { readonly id: string; readonly revision: number }
  /** For a path that held only series that were listed already, the input that stands for it. */
  readonly aliases: Readonly<Record<string, string>>
  /** Sentences on what the workspace could not read or save. */
  readonly troubles: readonly string[]
}
