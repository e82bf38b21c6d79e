import { UsageError } from '../../base/errors'
import { sameName } from '../../base/names'
import type { Schema, Values } from '../../base/settings'
import type { Problem, Steps } from '../../data/problem'
import type { Scan } from '../../data/scan/scan'

/** What lists, help and forms show of a method. */
export interface MethodDescription<S extends Schema = Schema> {
  readonly name: string
  /** For a technician: what it is for, in a few words, and in a sentence or two. */
  readonly title: string
  readonly summary: string
  readonly settings: S
}

export interface Method<S extends Schema = Schema> extends MethodDescription<S> {
  readonly iterative: boolean
  /** It models the spectrum itself, so its data must not be linearised first. */
  readonly polychromatic?: boolean
  /** It uses all of a scan's channels. Any other method is given a scan with just one. */
  readonly spectral?: boolean
  /** Why it cannot run on this scan and what to do, or nothing if it can. */
  refusal?(scan: Scan): string | undefined
  run(problem: Problem, settings: Values<S>): Steps
}

export const defineMethod = <const S extends Schema>(method: Method<S>): Method<S> => method

/** `scope` reads as in "There is no method "x" for PET". */
export function methodNamed<M extends Pick<MethodDescription, 'name'>>(
  methods: readonly M[],
  name: string,
  scope = '',
): M {
  const method = methods.find((candidate) => sameName(candidate.name, name))
  if (method) return method
  const names = methods.map((known) => known.name).join(', ')
  throw new UsageError(`There is no method "${name}"${scope}. The methods${scope} are ${names}.`)
}
