import { range, sum } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import { poisson } from '../../core/data/phantoms/noise'
import { integralsThrough } from '../../core/data/phantoms/pet/simulate'
import { sinogramFiles } from '../../core/formats/pet/write-scan'
import { crystalsOf, planeCount, ringPairs } from '../../core/geometry/pet/scanner'
import { SMALL, textOf } from './pet'
import { npyTable } from './pet-files'

export const HALF_LIFE = 122.3

/** The seconds' worth of activity at time 0 that decay between two times. `power` is 2 for randoms. */
export function exposure(start, end, power = 1) {
  const rate = (power * Math.LN2) / HALF_LIFE
  return (Math.exp(-rate * start) - Math.exp(-rate * end)) / rate
}

/** 250 MBq in 50 kg, at the start of the scan, so 5000 Bq/ml is an SUV of 1. */
export const TRACER = {
  halfLife: HALF_LIFE,
  branching: 1,
  calibration: 4e6,
  scanTime: '2025-01-31 23:59:00',
  injectionTime: '23:59',
  dose: 250,
  weight: 50,
}

export const cylinder = (value) => ({ centre: [0, 0, 0], radii: [70, 70, 1e4], value })

/** True counts in a second, before any decay. */
export const rateOf = (shapes, scanner = SMALL) =>
  integralsThrough(scanner, shapes).map((value) => value / TRACER.calibration)

/** NAME.hs and NAME.s, with more lines in the header, and a time frame for each sinogram. */
export function framedFiles(name, sinograms, lines = [], scanner = SMALL) {
  const files = sinograms.map((values) => sinogramFiles(name, scanner, values))
  const keys = [`number of time frames := ${sinograms.length}`, ...lines].join('\n')
  return {
    [`${name}.hs`]: textOf(files[0][`${name}.hs`]).replace('number of time frames := 1', keys),
    [`${name}.s`]: Buffer.concat(files.map((one) => one[`${name}.s`])),
  }
}

export const frameLines = (spans) =>
  spans.flatMap(([start, end], at) => [
    `image relative start time (sec)[${at + 1}] := ${start}`,
    `image duration (sec)[${at + 1}] := ${end - start}`,
  ])

/** 240 s of a decaying phantom, as rows in the order of time. `randoms` is each bin's rate at the start. */
export function decayingEvents(shapes, randoms) {
  const [random, pairs, planes, rows] = [seededRandom(5), ringPairs(SMALL), planeCount(SMALL), []]
  const trues = rateOf(shapes)
  function add(bin, rate, power, delayed) {
    const line = Math.floor(bin / planes)
    const [crystals, [rings]] = [
      crystalsOf(SMALL, Math.floor(line / SMALL.bins), line % SMALL.bins),
      pairs[bin % planes],
    ]
    for (let left = poisson(random, rate * exposure(0, 240, power)); left > 0; left--) {
      const time = (-HALF_LIFE / power) * Math.log2(1 - random() * (1 - 2 ** ((-240 * power) / HALF_LIFE)))
      rows.push([rings[0], crystals[0], rings[1], crystals[1], delayed, Math.floor(1024 * time) / 1024])
    }
  }
  for (const bin of range(trues.length)) {
    add(bin, trues[bin], 1, 0)
    add(bin, randoms, 2, 0)
    add(bin, randoms, 2, 1)
  }
  return { rows: rows.sort((a, b) => a[5] - b[5]), prompts: rows.length - sum(rows.map((row) => row[4])) }
}

export const eventFiles = (rows, more = {}) => ({
  'events.npy': npyTable(rows, '<f8'),
  ...framedFiles('scanner', [new Float32Array(SMALL.views * SMALL.bins * planeCount(SMALL))]),
  'scan.json': JSON.stringify({
    events: { data: 'events.npy', scanner: 'scanner.hs', columns: 'ring1 crystal1 ring2 crystal2 delayed time' },
    ...TRACER,
    ...more,
  }),
})
