import { expect, test } from 'vitest'
import { evenAngles } from '../../../../core/data/phantoms/simulate'
import { openDevice } from '../../../support/devices'
import { ellipsoidScan, meanNear, run, scanner, WATER } from '../../../support/scans'

const CONE = scanner({ type: 'cone', columns: 48, rows: 16, pixelSize: [8, 8] })

async function endSlice(length: number, settings = {}) {
  const scan = ellipsoidScan([{ centre: [0, 0, 0], radii: [80, 80, length], value: WATER }], CONE, evenAngles(60))
  const [image] = (await run(await openDevice('cpu'), { ...scan, waterMu: WATER }, { method: 'fbp', settings })).maps
  const z = (image.grid.voxel[2] * (image.grid.size[2] - 1)) / 2
  return [z, -z].map((height) => meanNear(image, [55, 0, height], 4))
}

test('the end slices of an object longer than the cone keep its value away from the axis', async () => {
  for (const hu of await endSlice(1e5)) expect(Math.abs(hu)).toBeLessThan(15)
  for (const hu of await endSlice(1e5, { truncation: false })) expect(hu).toBeLessThan(-200)
})

test('an object that ends within the cone is not prolonged', async () => {
  for (const hu of await endSlice(20)) expect(hu).toBeLessThan(-950)
})
