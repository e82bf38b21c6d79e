import { expect, test } from 'vitest'
import { sum } from '../../../core/base/numbers'
import { builtInSimulation } from '../../../core/data/phantoms/built-in'
import { simulateScan } from '../../../core/data/phantoms/simulate'
import { reconstructPet } from '../../../core/engine/pet/reconstruct'
import { reconstruct } from '../../../core/engine/reconstruct'
import { METHODS } from '../../../core/methods'
import { PET_METHODS } from '../../../core/methods/pet'
import { openPet } from '../../../electron/engine/open-pet'
import { openDevice } from '../../support/devices'

const settings = { iterations: 300 }

/** Asks to stop and keep as soon as that is offered. The job must then end within a few steps. */
async function expectToStop(job) {
  let step = await job.next()
  while (!step.done && !step.value.keepable) step = await job.next()
  expect(step.done).toBe(false)
  const before = step.value.cost.length
  while (!step.done) step = await job.next(true)
  expect(step.value.report.cost.length - before).toBeLessThan(6)
  expect(sum(step.value.maps[0].values.map(Math.abs))).toBeGreaterThan(0)
}

function smallScan(phantom: string) {
  const { geometry, angles, ...rest } = builtInSimulation(phantom)
  const pixelSize = [(geometry.pixelSize[0] * geometry.columns) / 64, geometry.pixelSize[1]]
  return simulateScan({
    ...rest,
    geometry: { ...geometry, columns: 64, pixelSize, centre: [31.5, geometry.centre[1]] },
    angles: angles.filter((_, view) => view % 6 === 0),
  })
}

test.each(METHODS.filter(({ iterative, settings }) => iterative && 'iterations' in settings))(
  '$name stops and keeps',
  async ({ name, spectral }) => {
    const own = name === 'dual-energy' ? { reconstruction: 'osc-tv' } : {}
    const recipe = { method: name, settings: { ...settings, ...own } }
    await expectToStop(
      reconstruct(smallScan(spectral ? 'iodine-vials' : 'water-bone'), recipe, await openDevice('cpu')),
    )
  },
)

let pet

test.each(PET_METHODS.filter((method) => 'run' in method))('$name, for PET, stops and keeps', async ({ name }) => {
  pet ??= await openPet('phantom:pet-y90')
  await expectToStop(reconstructPet(pet, { method: name, settings, voxel: [16, 16, 16] }, await openDevice('cpu')))
})
