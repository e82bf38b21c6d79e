import { sum, range } from '../../core/base/numbers'
import { readMeasured } from '../../core/corrections/pet/measured'
import { builtInPet } from '../../core/data/phantoms/pet/built-in'
import { simulatePet } from '../../core/data/phantoms/pet/simulate'
import { finished } from '../../core/data/progress'
import { takeNotes } from '../../core/engine/notes'
import { reconstructPet } from '../../core/engine/pet/reconstruct'
import { withScatter } from '../../core/engine/pet/scatter'
import { segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { OPEN_RINGS, TANK, tracked } from '../support/pet-tracking'
import { bestSeconds, onCpu, percent } from './measure'
import { MMR } from './pet'
import { secondsText, type Target } from './target'

const RINGS_16 = {
  ...{ ...OPEN_RINGS, rings: 16, crystals: 192, radius: 300, ringSpacing: 10, views: 96, bins: 96 },
  segments: segmentsOfSpan(16, 1, 15),
}

function tank() {
  const { trues, scatter, scanOf } = tracked({ scanner: RINGS_16, tank: { ...TANK, radius: 110 }, decays: 1e7 })
  return { name: 'a tank in 16 rings', scan: scanOf(), truth: sum(scatter) / (sum(scatter) + sum(trues)), runs: 3 }
}

/** Its scatter is only a hump, so this one is for the time alone. */
function body() {
  const scan = simulatePet({ ...builtInPet('pet-body'), scanner: MMR, randoms: 0, scatter: 0.6, noise: false })
  return { name: 'a body in an mMR, span 11', scan: { ...scan, background: [] }, runs: 1 }
}

/** The estimate, beside the default OSEM that follows it. Neither includes reading the data. */
export const scatter = (small: boolean): Promise<Target[]> =>
  onCpu(async (device) => {
    const targets: Target[] = []
    for (const make of small ? [tank] : [tank, body]) {
      const { name, scan, truth, runs } = make()
      const job = { device, scan, given: {}, notes: takeNotes({}).notes, scatter: [] }
      const read = () => readMeasured(scan, scan.prompts, () => {})
      const copies = range(runs).map(read)
      const seconds = await bestSeconds(() => finished(withScatter(job, copies.pop(), scan.attenuation.volume)), runs)
      const osem = () => finished(reconstructPet(scan, { method: 'osem', settings: { scatter: 'off' } }, device))
      const following = (await bestSeconds(osem, runs)) - (await bestSeconds(async () => read(), runs))
      const [{ fraction }] = job.scatter
      if (fraction === 0) throw new Error(`No scatter was estimated for ${name}.`)
      targets.push({
        work: `PET scatter estimate, ${name}`,
        seconds,
        against: `its OSEM ${secondsText(following)}`,
        figure: seconds / following,
        goals: [1],
        kind: 'cost',
        accuracy: truth ? `${percent(fraction)} scatter, of a tracked ${percent(truth)}` : '',
      })
    }
    return targets
  })
