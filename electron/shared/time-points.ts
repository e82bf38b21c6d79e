import type { Input } from './state'

// Each volume of a dynamic, gated or multi-phase series is an input, since a task works on one. The user sees one series.

const timeOf = ({ scan }: Input) => scan?.series?.time

/** The volumes of an input's series in order of time, or the input alone. A second copy of the series keeps to itself. */
export function timePointsOf(input: Input, inputs: readonly Input[]): Input[] {
  const own = timeOf(input)
  if (!own) return [input]
  const { patientKey } = input.scan!.series!
  const all = inputs.filter(
    (other) => timeOf(other)?.group === own.group && other.scan?.series?.patientKey === patientKey,
  )
  const hasCopies = new Set(all.map((other) => timeOf(other)!.index)).size < all.length
  return all
    .filter(({ source }) => !hasCopies || source === input.source)
    .sort((a, b) => timeOf(a)!.index - timeOf(b)!.index)
}

/** The volume that stands for its series in the list, and holds its form, view and measurements. */
export const firstInTime = (input: Input, inputs: readonly Input[]): Input => timePointsOf(input, inputs).at(0) ?? input

/** "Perfusion" for "Perfusion (time point 3)". */
export function seriesName(input: Input): string {
  const kinds = timeOf(input)?.by.split(' and ')
  const [, name, labels] = /^(.*?) ?\(([^()]*)\)$/.exec(input.name) ?? []
  if (!kinds || !labels) return input.name
  const others = labels.split(', ').filter((label) => !kinds.some((kind) => label.startsWith(`${kind} `)))
  return `${name}${others.length > 0 ? ` (${others.join(', ')})` : ''}`.trim() || 'Series in time'
}

/** "Cardiac phase 2 of 10". */
export function timePointName(input: Input): string | undefined {
  const { by, index = 0, count } = timeOf(input) ?? {}
  return by && `${by.charAt(0).toUpperCase()}${by.slice(1)} ${index + 1} of ${count}`
}
