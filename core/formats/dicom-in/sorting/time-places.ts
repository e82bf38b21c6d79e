import { groupBy } from '../../../base/group-by'
import { extremes } from '../../../base/numbers'
import type { TimePlace } from '../../../data/scan/time-place'
import type { Frame } from '../frames'
import { phaseOf } from '../times'
import { numberOf, positiveOf } from '../values'
import { momentOf } from './order'
import type { Part } from './part'

const inSeconds = (milliseconds?: number) => (milliseconds === undefined ? undefined : milliseconds / 1000)

const CLOCKS = [momentOf, ({ header }: Frame) => inSeconds(numberOf(header.FrameReferenceTime))]

/** By the first clock that runs from one part to the next. */
function startsOf(parts: readonly Part[]): number[] | undefined {
  return CLOCKS.map((clock) =>
    parts.map(({ frames }) => extremes(frames.flatMap((frame) => clock(frame) ?? []))[0]),
  ).find((starts) => starts.every(Number.isFinite) && new Set(starts).size > 1)
}

/** The place in time of each part of one series that has one. `nameOf` makes a group's name from its shared labels. */
export function timePlacesOf(parts: readonly Part[], nameOf: (labels: string[]) => string): Map<Part, TimePlace> {
  const timed = parts.filter(({ times, labels }) => times.length > 0 && !/^(unsorted|repeated)/.test(labels.at(-1)!))
  const groups = groupBy(timed, ({ labels, times }) =>
    nameOf(labels.filter((label) => label !== 'pass 1' && !times.some((time) => time.label === label))),
  )
  const places = new Map<Part, TimePlace>()
  for (const [group, members] of groups) {
    if (members.length === 1) continue
    const by = [...new Set(members.flatMap(({ times }) => times.map((time) => time.by)))].join(' and ')
    const starts = startsOf(members)
    const [first] = extremes(starts ?? [])
    members.forEach((part, index) => {
      const { header } = part.frames[0]
      places.set(part, {
        ...{ group, by, index, count: members.length },
        seconds: starts && Math.round(1000 * (starts[index] - first)) / 1000,
        duration: inSeconds(positiveOf(header.ActualFrameDuration)),
        phase: phaseOf(header),
        triggerTime: numberOf(header.TriggerTime ?? header.NominalCardiacTriggerDelayTime),
      })
    })
  }
  return places
}
