import type { Person } from '../../core/data/result/person'
import type { Destination, ProcedureRequest, SendState } from '../pacs'
import type { Study } from './identity'

// What the pages know of the PACS: plain data, with no secret.

export interface SavedDestination extends Destination {
  readonly name: string
  /** Where its password or token is, if it needs one. */
  readonly secret?: 'key-store' | 'session' | 'missing'
  /** With `session`, why the key store did not take it. */
  readonly whyNotStored?: string
}

/** Whom a result is filed under when its scan names nobody. With no `study` it starts a new one. */
export interface Filing extends Person {
  readonly study?: Study
  /** Present if it was taken from a worklist. */
  readonly request?: ProcedureRequest
}

export interface Retrieval {
  readonly id: string
  readonly title: string
  readonly done: number
  readonly total?: number
  /** Set once the images have arrived. */
  readonly inputId?: string
  readonly warnings?: readonly string[]
  readonly error?: string
}

export interface QueueView {
  readonly entries: readonly SendState[]
  readonly damaged: readonly { readonly id: string; readonly message: string }[]
}

export interface PacsState extends QueueView {
  readonly retrievals: readonly Retrieval[]
}
