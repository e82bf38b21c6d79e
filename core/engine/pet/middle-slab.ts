import { range } from '../../base/numbers'
import type { Measured } from '../../corrections/pet/measured'
import type { PetScan } from '../../data/pet/scan'
import { firstPlanes, planeCount, planeStep, sliceCount, type Scanner } from '../../geometry/pet/scanner'

const RINGS = 3

/** The share of each plane that crosses the axis in one of the middle `slices`. */
function sharesOf(scanner: Scanner, slices: number) {
  const firsts = firstPlanes(scanner)
  return scanner.segments.flatMap((segment, index) =>
    range(segment.planes).flatMap((plane) =>
      range(slices).flatMap((slice) => {
        const step = planeStep(segment)
        const distance = Math.abs((plane - (segment.planes - 1) / 2) * step - (slice - (slices - 1) / 2))
        return distance < step ? { plane: firsts[index] + plane, slice, share: (1 - distance / step) / step } : []
      }),
    ),
  )
}

/**
 * The middle few slices of a scan as a scan of their own, for a preview. Oblique lines are taken as level, so that the
 * slices keep all of their counts and show the noise that the result will have.
 */
export function middleSlab(scan: PetScan, { counts, background, efficiency }: Measured): PetScan {
  const rings = Math.min(RINGS, scan.scanner.rings)
  const slices = sliceCount({ ...scan.scanner, rings })
  const scanner = { ...scan.scanner, rings, segments: [{ least: 1 - rings, most: rings - 1, planes: slices }] }
  const [shares, planes] = [sharesOf(scan.scanner, slices), planeCount(scan.scanner)]
  function reader(values: Float32Array | undefined, otherwise = 0) {
    const sums = new Float32Array(scanner.views * scanner.bins * slices)
    for (let line = 0; line < sums.length / slices; line++) {
      for (const { plane, slice, share } of shares)
        sums[line * slices + slice] += share * (values ? values[line * planes + plane] : otherwise)
    }
    return copier(sums)
  }
  return {
    ...scan,
    scanner,
    prompts: { name: scan.name, scanner, acquisition: scan.acquisition, warnings: [], read: reader(counts) },
    efficiency: reader(efficiency, 1),
    background: [{ label: 'background', read: reader(background) }],
    delayeds: undefined,
    beds: undefined,
    timeOfFlight: undefined,
  }
}

/** It stands apart so that it does not keep the whole sinograms alive. */
const copier = (values: Float32Array) => () => values.slice()
