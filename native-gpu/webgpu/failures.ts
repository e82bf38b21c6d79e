import { InputError, messageOf } from '../../core/base/errors'

const SCOPES = ['validation', 'internal', 'out-of-memory'] as const

function explain(scope: GPUErrorFilter, { message }: GPUError): Error {
  return scope === 'out-of-memory'
    ? new InputError('The graphics card ran out of memory. Choose a smaller grid, or the CPU.')
    : new Error(`The graphics card refused a command. Choose the CPU instead. (${message.trim()})`)
}

/** WebGPU only logs what goes wrong. This turns it into rejections, which last: the arrays can't be trusted after. */
export class Failures {
  private first: Error | undefined
  private collected: Promise<unknown> = Promise.resolve()

  constructor(private readonly device: GPUDevice) {
    void device.lost.then(({ message }) => {
      const cause = message.trim() || 'no reason given'
      this.first ??= new InputError(`The graphics card stopped working (${cause}). Try again, or choose the CPU.`)
    })
    this.watch()
  }

  /** The result of `work`, unless it or any earlier command has failed. */
  async guard<T>(work: Promise<T>): Promise<T> {
    const [outcome] = await Promise.allSettled([work, this.collect()])
    if (this.first) throw this.first
    if (outcome.status === 'fulfilled') return outcome.value
    throw new InputError(
      `The graphics card gave no result (${messageOf(outcome.reason)}). Try again, or choose the CPU.`,
    )
  }

  private watch(): void {
    for (const scope of SCOPES) this.device.pushErrorScope(scope)
  }

  /** Lack of memory comes first, since each use of the missing buffer is then a validation error too. */
  private collect(): Promise<unknown> {
    const scopes = [...SCOPES].reverse()
    // Chromium 114 rejects these once the device is lost, which is reported on its own.
    const errors = Promise.all(scopes.map(() => this.device.popErrorScope().catch(() => null)))
    this.watch()
    return (this.collected = this.collected.then(async () => {
      for (const [i, error] of (await errors).entries()) if (error) this.first ??= explain(scopes[i], error)
    }))
  }
}
