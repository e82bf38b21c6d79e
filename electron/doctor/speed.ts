import { rounded } from '../../core/base/numbers'
import type { DeviceArray } from '../../core/device/array'
import type { Backend } from '../../core/device/backend'
import { Device } from '../../core/device/device'
import { jobScope } from '../../core/device/job-scope'
import { ctProjector } from '../../native-gpu/webgpu/first-use/samples'
import type { Speed } from '../shared/computer'

/** The cube grows until it takes long enough to be timed, so that a slow device is not kept for long. */
const EDGES = [24, 48, 96, 160, 256]
const ENOUGH_S = 0.06

/** The better of two runs, since the first may compile. */
async function seconds(backend: Backend, work: () => DeviceArray): Promise<number> {
  let best = Infinity
  for (let run = 0; run < 2; run++) {
    const start = performance.now()
    using _made = work()
    await backend.finish()
    best = Math.min(best, (performance.now() - start) / 1000)
  }
  return best
}

/** Times the projectors, which are most of any job. */
export async function measureSpeed(backend: Backend): Promise<Speed> {
  for (let step = 0; ; step++) {
    using device = jobScope(new Device(backend))
    const edge = EDGES[step]
    const projector = ctProjector(device, edge, edge, edge)
    const [volume, views] = [device.filled(projector.volumeShape, 1), device.filled(projector.projectionShape, 1)]
    const forward = await seconds(backend, () => projector.forward(volume))
    if (forward < ENOUGH_S && step < EDGES.length - 1) continue
    const back = await seconds(backend, () => projector.back(views))
    const fbp = await seconds(backend, () => projector.backFiltered(views, 1))
    const rate = (time: number) => rounded(edge ** 4 / 1e9 / time, 3)
    return { device: backend.kind, edge, forward: rate(forward), back: rate(back), fbp: rate(fbp) }
  }
}
