import { InputError } from '../../core/base/errors'
import type { PreviewAnswer } from '../shared/packet'
import type { Launcher, TaskInput, Worker } from '../workers/protocol'
import { DIED } from '../workers/run-task'
import type { Question } from '../workers/tasks/examine'

const IDLE_MS = 5 * 60_000

interface Open {
  readonly key: string
  readonly worker: Worker
  readonly waiting: Map<number, (answer: PreviewAnswer | Error) => void>
}

/** Keeps one scan open in a worker, for quick looks at its data and for previews. */
export class PreviewWorker {
  private open?: Open
  private tickets = 0
  private idle?: NodeJS.Timeout

  constructor(private readonly launch: Launcher) {}

  /** Another `key` opens another worker, in place of the last. */
  ask(key: string, order: TaskInput<'examine'>, question: Question): Promise<PreviewAnswer> {
    if (this.open?.key !== key) this.close()
    const { worker, waiting } = (this.open ??= this.start(key, order))
    clearTimeout(this.idle)
    this.idle = setTimeout(() => this.close(), IDLE_MS).unref()
    const ticket = ++this.tickets
    return new Promise((resolve, reject) => {
      waiting.set(ticket, (answer) => (answer instanceof Error ? reject(answer) : resolve(answer)))
      worker.tell({ type: 'question', ticket, question })
    })
  }

  close(): void {
    clearTimeout(this.idle)
    const { worker, waiting } = this.open ?? {}
    this.open = undefined
    waiting?.forEach((settle) => settle(new InputError('The preview was put aside for other work.')))
    worker?.kill()
  }

  private start(key: string, input: TaskInput<'examine'>): Open {
    const waiting: Open['waiting'] = new Map()
    let cause = DIED
    const worker = this.launch(
      { task: 'examine', input },
      {
        onMessage(message) {
          if (message.type === 'failed') {
            cause = message.message
            worker.kill()
          }
          if (message.type !== 'answer') return
          waiting.get(message.ticket)?.(message.picture ?? new InputError(message.error))
          waiting.delete(message.ticket)
        },
        onExit: () => {
          if (this.open?.worker === worker) this.open = undefined
          waiting.forEach((settle) => settle(new InputError(cause)))
        },
      },
    )
    return { key, worker, waiting }
  }
}
