import { range } from '../../base/numbers'
import type { EmissionSubset, OccupiedLines } from '../../costs/pet/problem'
import { eventProjector, withFactors, withResolution } from '../../costs/pet/system'
import type { Device } from '../../device/device'
import type { Grid } from '../../geometry/grid'
import { eventGeometry, untimedGeometry } from '../../geometry/pet/event-plan'
import { fieldRadius, planeCount, type Scanner } from '../../geometry/pet/scanner'
import { MM_PER_PS, timeOfBin, type TimeOfFlight } from '../../geometry/pet/time-of-flight'

interface LineModel {
  readonly scanner: Scanner
  readonly resolution: number
  /** That of the data's time bins, if they have any. */
  readonly timing?: TimeOfFlight
}

/** The bins of `whole` that hold counts, as a list, read one view at a time. */
async function listed({ counts, background, parts }: EmissionSubset, length: number, { scanner, timing }: LineModel) {
  const [values, means, factors, places] = range(4).map(() => new Float32Array(length))
  const [bins, perTime] = [new Int32Array(length), scanner.bins * planeCount(scanner)]
  const perView = counts.length / scanner.views
  let [kept, elsewhere] = [0, 0]
  for (const view of range(scanner.views)) {
    const [y, r, m] = await Promise.all(
      [counts, background, parts?.factors].map((all) => all?.read(view * perView, perView)),
    )
    for (let at = 0; at < perView; at++) {
      if (!(y![at] > 0)) {
        elsewhere += r![at]
        continue
      }
      bins[kept] = view * perTime + (at % perTime)
      places[kept] = timing ? MM_PER_PS * timeOfBin(timing, Math.floor(at / perTime)) : 0
      values[kept] = y![at]
      means[kept] = r![at]
      factors[kept++] = m ? m[at] : 1
    }
  }
  return { bins, places, elsewhere, arrays: [values, means, factors] }
}

/** `whole` is all of a scan's views in their order, and `length` of its bins hold counts. It is used up. */
export async function occupiedLines(
  device: Device,
  grid: Grid,
  model: LineModel,
  whole: EmissionSubset,
  length: number,
): Promise<OccupiedLines> {
  const { scanner, resolution, timing } = model
  const { bins, places, elsewhere, arrays } = await listed(whole, length, model)
  for (const array of [whole.counts, whole.background, whole.parts?.factors]) array?.[Symbol.dispose]()
  const radius = fieldRadius(scanner)
  const geometry = timing ? eventGeometry(scanner, grid, radius, timing, true) : untimedGeometry(scanner, grid, radius)
  const lines = eventProjector(device, { ...geometry, bins, places })
  const [counts, background, factors] = arrays.map((values) => device.zeros(lines.projectionShape).write(values))
  const unweighted = withResolution(device, lines, geometry.lines, grid, resolution)
  const { sensitivity } = whole
  const occupied = unweighted.back(factors)
  return {
    data: { projector: withFactors(device, unweighted, factors), counts, background, sensitivity },
    empty: {
      sensitivity: device.update(occupied, (x) => x.sensitivity.minus(x.occupied), { sensitivity, occupied }),
      background: elsewhere,
    },
  }
}
