import { groupBy } from '../../../base/group-by'
import type { Frame } from '../frames'

/** Frames that make one volume. */
export interface Part {
  readonly frames: readonly Frame[]
  /** What sets it apart from the other parts of its series. */
  readonly labels: readonly string[]
  /** Those of its labels that set it apart in time, each with its kind. */
  readonly times: readonly { readonly by: string; readonly label: string }[]
  /** Sentences on what the sorting assumed. */
  readonly notes: readonly string[]
}

export type Label = (frame: Frame) => string

export const partOf = (whole: Part, frames: readonly Frame[], label: string, by?: string): Part => ({
  ...whole,
  frames,
  labels: [...whole.labels, label],
  times: by ? [...whole.times, { by, label }] : whole.times,
})

export function divide(part: Part, label: Label): Part[] {
  const groups = [...groupBy(part.frames, label)]
  return groups.length === 1 ? [part] : groups.map(([name, frames]) => partOf(part, frames, name))
}
