import { expect, test } from 'vitest'
import { helixSample } from '../../native-gpu/webgpu/first-use/samples'
import { randomValues, worstError } from '../support/arrays'
import { referenceBackHelical } from '../support/reference-helix'
import { onEachBackend } from './backends'

const GRID = { size: [9, 6, 19], voxel: [1.3, 1.1, 0.8], centre: [1.5, -1, 40] }

const PLANS = {
  'a part of the slices, within a radius': { ...helixSample(GRID, 6, 3.1), radius: 5.2, slices: [2, 17] },
  'passes that leave gaps': helixSample(GRID, 2, 5),
  'one row, and a grid past the columns': helixSample({ ...GRID, size: [5, 4, 3], voxel: [7, 3, 2.5] }, 1, 1.2),
  'more slices than are made at once': helixSample({ ...GRID, size: [2, 1, 101], voxel: [3, 3, 0.2] }, 5, 3),
}

onEachBackend((open) => {
  test('adds a helix’s views to a volume as the reference does', async () => {
    const device = await open({ bufferElements: 700 })
    for (const [name, plan] of Object.entries(PLANS)) {
      const [[nx, ny, nz], shape] = [plan.grid.size, [plan.views.length / 2, plan.columns, plan.rows]]
      const [values, volume] = [randomValues(shape, 1, -1), device.filled([ny, nx, nz], 1)]
      device.backend.backHelical(plan, device.zeros(shape).write(values).id, volume.id)
      const expected = referenceBackHelical(plan, values).map((value) => value + 1)
      expect.soft(worstError(await volume.read(), expected), name).toBeLessThan(1e-4)
    }
  })
})
