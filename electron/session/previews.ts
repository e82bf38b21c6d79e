import { InputError } from '../../core/base/errors'
import type { PreviewAnswer } from '../shared/packet'
import type { Launcher } from '../workers/protocol'
import type { Question } from '../workers/tasks/examine'
import { beamsOf, type Inputs } from './inputs'
import { PreviewWorker } from './preview-worker'

/** Quick looks at an input's data, and previews of a recipe. */
export class Previews {
  private readonly worker: PreviewWorker

  constructor(
    private readonly inputs: Inputs,
    launch: Launcher,
    private readonly closing: AbortSignal,
  ) {
    this.worker = new PreviewWorker(launch)
  }

  async examine(inputId: string, question: Question, partnerId?: string): Promise<PreviewAnswer> {
    const input = await this.inputs.refresh(inputId)
    if (input.error) throw new InputError(input.error)
    const beams = beamsOf(input)
    const key = JSON.stringify([inputId, this.inputs.readings, beams])
    const { partner, ...source } = await this.inputs.sourcesOf({ inputId, partnerId })
    this.closing.throwIfAborted()
    return this.worker.ask(key, { ...source, beams }, { ...question, partner })
  }

  /** Frees the worker's memory. The next question opens the input again. */
  putAside(): void {
    this.worker.close()
  }
}
