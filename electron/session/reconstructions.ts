import { InputError } from '../../core/base/errors'
import { isPending, isUnchanged } from '../shared/job-kinds'
import type { Launcher } from '../workers/protocol'
import { runTask } from '../workers/run-task'
import { beamsOf, type Inputs } from './inputs'
import type { Jobs, Order } from './jobs'
import type { Previews } from './previews'
import { spareImages } from './spare-images'

/** Jobs that run a method on an input. */
export class Reconstructions {
  constructor(
    private readonly inputs: Inputs,
    private readonly jobs: Jobs,
    private readonly previews: Previews,
    private readonly launch: Launcher,
  ) {}

  /** A recipe with no beams of its own takes those that the user or a calibration gave the scan. */
  async start({ title, ...asked }: Omit<Order, 'title'> & { title?: string }, replaces?: string): Promise<string> {
    const input = await this.inputs.refresh(asked.inputId)
    const { id: inputId, scan, name, error } = input
    const order = { ...asked, inputId }
    const sourceImages = scan?.series?.slices
    if (error) throw new InputError(error)
    const method = scan?.methods.find((offer) => offer.name === order.recipe.method)
    if (!method) throw new InputError(`There is no method "${order.recipe.method}" for ${name}.`)
    if (method.refusal) throw new InputError(method.refusal)
    const recipe = { beams: beamsOf(input), ...order.recipe }
    const sources = await this.inputs.sourcesOf(order)
    const shown = this.jobs.all.find(
      (job) =>
        job.inputId === order.inputId &&
        recipe.method === 'view' &&
        job.recipe.method === 'view' &&
        (job.result ?? isPending(job)) &&
        job.recipe.settings?.pixelSize === recipe.settings?.pixelSize &&
        (job.sourceImages ?? sourceImages) === sourceImages,
    )
    if (shown) return shown.id
    if (isUnchanged(recipe)) for (const { id } of spareImages(this.jobs.all, inputId)) this.jobs.remove(id)
    // Its memory is better spent on the job.
    else this.previews.putAside()
    const named = Object.entries(method.settings).map(([key, { label, unit }]) => [key, { label, unit }])
    return this.jobs.enqueue(
      {
        ...order,
        recipe,
        sourceImages,
        labels: Object.fromEntries(named),
        title: isUnchanged(recipe) ? method.title : (title ?? method.title),
      },
      (place, options) =>
        runTask(
          this.launch,
          'reconstructScan',
          { ...sources, recipe, device: order.device, place, study: order.set },
          options,
        ),
      replaces,
    )
  }
}
