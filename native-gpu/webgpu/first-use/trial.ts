import type { SystemOperator } from '../../../core/costs/pet/problem'
import { Device } from '../../../core/device/device'
import { jobScope } from '../../../core/device/job-scope'
import type { GpuBackend } from '../backend'
import { allOfSize, FAMILIES, WORKGROUP_SIZES, type Family, type Workgroups } from '../workgroups'
import { ctProjector, petProjector, sampleTaps } from './samples'

/** Voxels across a sample. It grows until the card takes long enough to be timed. */
const EDGES = [16, 32, 64, 128, 192]
const VIEWS = 16
const ENOUGH_MS = 15
const MAX_REPEATS = 64
const ROUNDS = 3
/** A size must be this much quicker than the usual one, or the difference may be noise. */
const MARGIN = 0.95

function applying(device: Device, operator: SystemOperator, ...ways: ('forward' | 'back')[]) {
  const [volume, rays] = [device.filled(operator.volumeShape, 1), device.filled(operator.projectionShape, 1)]
  const [ahead, behind] = [device.zeros(rays.shape), device.zeros(volume.shape)]
  return () =>
    ways.forEach((way) => (way === 'forward' ? operator.forward(volume, ahead) : operator.back(rays, behind)))
}

/** Each makes its arrays, and gives the work to be timed. */
const SAMPLES: Record<Family, (device: Device, edge: number) => () => unknown> = {
  formula(device, edge) {
    const [image, step] = [device.zeros([edge, edge, edge]), device.zeros([edge, edge, edge])]
    return () => device.addScaled(image, 0.5, step)
  },
  forward: (device, edge) => applying(device, ctProjector(device, edge, edge, VIEWS), 'forward'),
  back: (device, edge) => applying(device, ctProjector(device, edge, edge, VIEWS), 'back'),
  filter(device, edge) {
    // The width of a usual detector, since that decides how much a workgroup has to share out.
    const [views, taps] = [device.zeros([edge / 16, 768, edge]), sampleTaps(768)]
    return () => device.filterColumns(views, taps)
  },
  lines: (device, edge) => applying(device, petProjector(device, edge, VIEWS), 'forward', 'back'),
}

async function milliseconds(backend: GpuBackend, size: number, work: () => unknown, repeats = 1): Promise<number> {
  backend.useWorkgroups(allOfSize(size))
  const start = performance.now()
  for (let i = 0; i < repeats; i++) work()
  await backend.finish()
  return performance.now() - start
}

async function quickestSize(backend: GpuBackend, family: Family): Promise<number> {
  const [usual] = WORKGROUP_SIZES
  for (let step = 0; ; step++) {
    using device = jobScope(new Device(backend))
    const work = SAMPLES[family](device, EDGES[step])
    // The first run compiles.
    await milliseconds(backend, usual, work)
    const once = await milliseconds(backend, usual, work)
    if (once < ENOUGH_MS && step < EDGES.length - 1) continue

    const repeats = Math.min(Math.ceil(ENOUGH_MS / once), MAX_REPEATS)
    const best = WORKGROUP_SIZES.map(() => Infinity)
    // Sizes take turns, so that a card whose clock is still rising favours none.
    for (let round = 0; round < ROUNDS; round++) {
      for (const [i, size] of WORKGROUP_SIZES.entries())
        best[i] = Math.min(best[i], await milliseconds(backend, size, work, repeats))
    }
    const least = Math.min(...best)
    return least < MARGIN * best[0] ? WORKGROUP_SIZES[best.indexOf(least)] : usual
  }
}

/** Times each family of kernels at each workgroup size. The caller then sets the sizes that it wants. */
export async function quickestWorkgroups(backend: GpuBackend): Promise<Workgroups> {
  const sizes = { ...allOfSize(WORKGROUP_SIZES[0]) }
  for (const family of FAMILIES) sizes[family] = await quickestSize(backend, family)
  return sizes
}
