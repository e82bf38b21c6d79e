import type { Recipe } from '../../core/data/job'
import { evenAngles } from '../../core/data/phantoms/simulate'
import { layoutOf } from '../../core/data/scan/layout'
import type { Scan } from '../../core/data/scan/scan'
import type { Device } from '../../core/device/device'
import { reconstructPet } from '../../core/engine/pet/reconstruct'
import { protocolsFor, type Subject } from '../../core/engine/protocols/offers'
import { reconstruct } from '../../core/engine/reconstruct'
import { petOffers, scanOffers } from '../../electron/engine/method-offers'
import type { Tally } from '../../native-gpu/webgpu/tally'
import { smallPetScan, smallScan } from './gpu-work'

const ctOf = (scan: Scan) => ({
  subject: { layout: layoutOf(scan.geometry, scan.channels), methods: scanOffers(scan) } as Subject,
  run: (recipe: Recipe, device: Device) => reconstruct(scan, recipe, device),
})

function inputs() {
  const pet = smallPetScan(16)
  return [
    ctOf(smallScan('water-bone', 32, 1, evenAngles(32))),
    ctOf(smallScan('water-bone', 32, 1, evenAngles(6))),
    ctOf(smallScan('iodine-vials', 24, 1, evenAngles(24))),
    ctOf(smallScan('photon-counting', 24, 1, evenAngles(24))),
    ctOf(smallScan('breast', 18, 12, [-20, -10, 0, 10, 20])),
    {
      subject: { modality: 'PET', methods: petOffers(pet) } as Subject,
      run: (recipe: Recipe, device: Device) => reconstructPet(pet, recipe, device),
    },
  ]
}

/** Each task with each method that it proposes for some small scan, as a job of at most so many iterations. */
export function taskJobs(iterations: number) {
  const jobs = inputs().flatMap(({ subject, run }) =>
    protocolsFor(subject).map(({ name, recipes: [{ method, settings }] }) => {
      const iterates = 'iterations' in subject.methods.find((offer) => offer.name === method)!.settings
      const recipe = { method, settings: { ...settings, ...(iterates && { iterations }) } }
      return { task: name, method, iterates, start: (device: Device) => run(recipe, device) }
    }),
  )
  return jobs.filter((job) => job === jobs.find(({ task, method }) => task === job.task && method === job.method))
}

/** The stalls in each iteration but the first, which holds the job's preparation. `tally` is that of its device. */
export async function stallsByIteration(job: AsyncIterable<{ cost: readonly number[] }>, tally: Tally) {
  const ends: number[] = []
  for await (const { cost } of job) if (cost.length > ends.length) ends.push(tally.stalls)
  return ends.slice(1).map((stalls, before) => stalls - ends[before])
}
