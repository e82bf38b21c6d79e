import type { Recipe } from '../../core/data/job'
import type { Result } from '../../core/data/result/result'
import type { ImageSeries } from '../../core/data/scan/image-series'
import { layoutOf } from '../../core/data/scan/layout'
import type { Scan } from '../../core/data/scan/scan'
import type { Device } from '../../core/device/device'
import { protocolsFor } from '../../core/engine/protocols/offers'
import { reconstruct } from '../../core/engine/reconstruct'
import { reconstructImages } from '../../core/engine/reconstruct-images'
import { imageOffers, scanOffers } from '../../electron/engine/method-offers'

type Input = { scan: Scan } | { series: ImageSeries }

/** A built-in task, by the method and the settings that the app would choose. */
export function startTask(task: string, input: Input, device: Device, grid: Pick<Recipe, 'size' | 'voxel'> = {}) {
  const subject =
    'scan' in input
      ? { layout: layoutOf(input.scan.geometry, input.scan.channels), methods: scanOffers(input.scan) }
      : { series: input.series, methods: imageOffers(input.series) }
  const recipe = protocolsFor(subject).find(({ name }) => name === task)?.recipes[0]
  if (!recipe) throw new Error(`The task "${task}" does not suit this scan.`)
  return 'scan' in input
    ? reconstruct(input.scan, { ...recipe, ...grid }, device)
    : reconstructImages(input.series, recipe, device)
}

export async function runTask(...args: Parameters<typeof startTask>): Promise<Result> {
  const job = startTask(...args)
  for (;;) {
    const step = await job.next()
    if (step.done) return step.value
  }
}
