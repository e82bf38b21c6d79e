import { InputError } from '../../core/base/errors'

export interface Patient {
  readonly patientName: string
  readonly patientId: string
  readonly birthDate?: string
  readonly sex?: string
}

export interface StudyMatch extends Patient {
  readonly birthDate: string
  readonly sex: string
  readonly studyUid: string
  readonly studyDate: string
  readonly studyTime: string
  readonly studyDescription: string
  readonly accession: string
  readonly modalities: string
  readonly studyImages: string
}

export interface SeriesMatch {
  readonly seriesUid: string
  readonly seriesNumber: string
  readonly seriesDescription: string
  readonly modality: string
  readonly seriesImages: string
}

/** A name matches by its start. `*` and `?` are wildcards, as DICOM has no way to escape them. Dates are YYYY-MM-DD. */
export interface StudyQuery extends Partial<Pick<Patient, 'patientName' | 'patientId'>> {
  readonly accession?: string
  readonly modality?: string
  readonly from?: string
  readonly until?: string
}

export interface Code {
  readonly value: string
  readonly scheme: string
  readonly version: string
  readonly meaning: string
}

/** What a worklist says of an order, besides its patient and study. */
export interface ProcedureRequest {
  readonly issuerOfPatientId: string
  readonly referringPhysician: string
  readonly procedureId: string
  readonly procedureDescription: string
  readonly procedureCodes: readonly Code[]
  readonly stepId: string
  readonly stepDescription: string
  readonly protocolCodes: readonly Code[]
}

/** One scheduled step of a modality worklist. What the server does not give is empty. */
export interface WorklistEntry extends Required<Patient> {
  readonly accession: string
  readonly studyUid: string
  readonly modality: string
  readonly station: string
  readonly date: string
  readonly time: string
  readonly request: ProcedureRequest
}

export interface WorklistQuery extends StudyQuery {
  /** The AE title of the scanner that it is scheduled on. */
  readonly station?: string
}

export interface Found<T> {
  readonly matches: T[]
  /** The list was cut short, so the search should be narrowed. */
  readonly more: boolean
  /** Why the list may not be what was asked for. */
  readonly warnings?: readonly string[]
}

export interface Wanted {
  readonly studyUid: string
  readonly seriesUid?: string
}

export interface Retrieved {
  readonly files: string[]
  /** Not empty if some images did not arrive. */
  readonly warnings: string[]
}

/** A DICOM file to be sent. */
export interface Instance {
  readonly path: string
  readonly classUid: string
  readonly instanceUid: string
  readonly syntax: string
}

/** `waiting` is a failure that may pass by itself, such as a full disk at the PACS. */
export interface StoreStatus {
  readonly state: 'sent' | 'waiting' | 'refused'
  readonly message?: string
}

export interface Abortable {
  readonly signal?: AbortSignal
}

export interface RetrieveOptions extends Abortable {
  readonly onProgress?: (progress: { done: number; total?: number }) => void
}

export interface StoreOptions extends Abortable {
  /** Called as each answer arrives, so that what was stored is known even if the connection then breaks. */
  readonly onStatus?: (index: number, status: StoreStatus) => void
}

/** Every call makes its own connection, and fails with a `PacsError` or the signal's reason. */
export interface Pacs {
  echo(options?: Abortable): Promise<void>
  findStudies(query: StudyQuery, options?: Abortable): Promise<Found<StudyMatch>>
  findSeries(studyUid: string, options?: Abortable): Promise<Found<SeriesMatch>>
  retrieve(wanted: Wanted, folder: string, options?: RetrieveOptions): Promise<Retrieved>
  store(instances: readonly Instance[], options?: StoreOptions): Promise<StoreStatus[]>
}

/** Milliseconds of silence: before the PACS first answers, and while it works. */
export interface Timeouts {
  readonly connect: number
  readonly reply: number
}

export const TIMEOUTS: Timeouts = { connect: 8000, reply: 60_000 }

/** Milliseconds. A server that asks for a longer pause is tried again after this one. */
export const LONGEST_PAUSE = 3_600_000

export class PacsError extends InputError {
  override name = 'PacsError'

  /** `transient` says that trying again later may help, and `pause` how many milliseconds the server asked for. */
  constructor(
    message: string,
    readonly transient = false,
    readonly pause = 0,
  ) {
    super(message.replace(/^the /, 'The '))
  }
}
