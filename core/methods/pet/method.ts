import type { Schema, Values } from '../../base/settings'
import type { EmissionProblem } from '../../costs/pet/problem'
import type { Steps } from '../../data/problem'
import type { DeviceArray } from '../../device/array'
import type { MethodDescription } from '../shared/method'

export interface EmissionMethod<S extends Schema = Schema> extends MethodDescription<S> {
  /** It has no penalty, so its image is post-filtered unless the user says otherwise. */
  readonly unpenalised?: boolean
  /** It takes a scan event by event, where the scan offers that. */
  readonly byEvents?: boolean
  /** Why it cannot use time of flight, if so. */
  readonly sumsTimeBins?: string

  /** Returns the image in the unit of the problem's operator. The engine then filters and calibrates it. */
  run(problem: EmissionProblem, settings: Values<S>): Steps<DeviceArray>
}

export const defineEmissionMethod = <const S extends Schema>(method: EmissionMethod<S>): EmissionMethod<S> => method
