import { InputError } from '../../base/errors'
import { sum } from '../../base/numbers'
import { lengthOf, type ArrayId, type Backend } from '../../device/backend'
import { callsTo, inputsOf, outputsOf, perform, type Call } from '../../device/calls'
import { upload, type Store } from '../../device/paging/store'
import type { Shape } from '../../geometry/grid'
import { Answers, Diverged } from './answers'
import { saveArray, type Checkpoint, type Run } from './checkpoint'
import { Digest } from './digest'

/** A method that reads whole images back in every step would otherwise fill the disk. */
const MAX_ANSWER_BYTES = 2 ** 33

interface Entry {
  /** Its place among the job's arrays. Ids differ from run to run. */
  readonly number: number
  readonly shape: Shape
  /** Its values in the latest checkpoint, until they change. */
  saved?: Run
}

/**
 * Stands between a job and its back end, so that any job can be resumed. A job does the same given the same answers
 * from its device. So its answers are recorded, and to resume it is run again with those and with no work done, until
 * the step at which its arrays were saved.
 */
export class Journal {
  readonly backend: Backend
  /** Why recording had to end. */
  trouble?: unknown
  private mode: 'recording' | 'replaying' | 'off'
  private readonly arrays = new Map<ArrayId, Entry>()
  private readonly answers: Answers
  private readonly fingerprint = new Digest()
  private readonly programs = new Map<number, string>()
  private allocated = 0
  private answered: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly real: Backend,
    private readonly store: Store,
    earlier?: Checkpoint,
  ) {
    this.mode = earlier ? 'replaying' : 'recording'
    this.answers = new Answers(store, earlier?.answers)
    this.backend = {
      kind: real.kind,
      name: real.name,
      allocate: (id, shape) => {
        this.arrays.set(id, { number: this.allocated++, shape })
        if (this.note(['allocate', shape], [], [])) real.allocate(id, shape)
      },
      release: (id) => {
        if (this.note('release', [id], [])) real.release(id)
        this.arrays.delete(id)
      },
      write: (id, offset, values) => void (this.note([offset, values], [], [id]) && real.write(id, offset, values)),
      read: async (id, offset, count, stride) => {
        this.note(['read', offset, count, stride], [id], [])
        return this.answer(count, () => real.read(id, offset, count, stride))
      },
      ...callsTo((call) => {
        const live = this.note(this.detailsOf(call), inputsOf(call), outputsOf(call))
        if (call.kind !== 'reduce') return live ? perform(real, call) : undefined
        const ask = async () => new Float32Array(Float64Array.from((await perform(real, call))!).buffer)
        return this.answer(2 * call.program.outputs.length, ask).then(({ buffer }) => [...new Float64Array(buffer)])
      }),
      finish: () => real.finish(),
      close: () => real.close(),
    }
  }

  get replaying(): boolean {
    return this.mode === 'replaying'
  }

  get recording(): boolean {
    return this.mode === 'recording'
  }

  get unsavedBytes(): number {
    return sum([...this.arrays.values()].map(({ shape, saved }) => (saved ? 0 : 4 * lengthOf(shape))))
  }

  end(trouble?: unknown): void {
    this.mode = 'off'
    this.trouble ??= trouble
  }

  /** For work that is no part of the job's course, such as reading a slice to show it. */
  async unrecorded<T>(work: () => Promise<T>): Promise<T> {
    await this.answered
    const { mode } = this
    this.mode = 'off'
    return work().finally(() => (this.mode = mode))
  }

  /** Writes the arrays that have changed, into new files. */
  async save(steps: number): Promise<Pick<Checkpoint, 'fingerprint' | 'answers' | 'arrays'>> {
    await this.answered
    const arrays: Run[] = []
    for (const [id, entry] of this.arrays) {
      entry.saved ??= await saveArray(
        this.store,
        `array-${entry.number}-${steps}`,
        this.real,
        id,
        lengthOf(entry.shape),
      )
      arrays.push(entry.saved)
    }
    return { fingerprint: this.fingerprint.text, answers: this.answers.flush(), arrays }
  }

  /** Ends the replay, which must have come to the checkpoint's step. */
  async restore({ fingerprint, arrays }: Checkpoint): Promise<void> {
    if (fingerprint !== this.fingerprint.text) throw new Diverged()
    this.mode = 'recording'
    for (const [index, [id, entry]] of [...this.arrays].entries()) {
      const { name, count } = (entry.saved = arrays[index])
      this.real.allocate(id, entry.shape)
      upload(this.real, id, count, (first, length) => this.store.read(name, first, length))
      await this.real.finish()
    }
  }

  /** Whether the call is to be made. */
  private note(details: unknown, inputs: readonly ArrayId[], outputs: readonly ArrayId[]): boolean {
    for (const id of outputs) this.arrays.get(id)!.saved = undefined
    if (this.mode !== 'off')
      this.fingerprint.add([details, [...inputs, ...outputs].map((id) => this.arrays.get(id)?.number)])
    return !this.replaying
  }

  private detailsOf(call: Call): unknown {
    if (!('program' in call)) return { ...call, volume: 0, rays: 0 }
    const { id, ...program } = call.program
    if (!this.programs.has(id)) this.programs.set(id, new Digest().add(program).text)
    return [this.programs.get(id), call.bindings.scalars, call.kind === 'reduce' && call.reduction]
  }

  private async answer(count: number, ask: () => Promise<Float32Array>): Promise<Float32Array> {
    const mark = this.fingerprint.word
    if (!this.recording) return this.replaying ? this.answers.take(mark, count) : ask()
    // They are kept in the order of the questions, whichever is answered first.
    const answer = Promise.all([ask(), this.answered]).then(([values]) => {
      try {
        if (this.answers.bytes > MAX_ANSWER_BYTES) throw new InputError('They would take too much of the disk.')
        if (this.recording) this.answers.add(mark, values)
      } catch (error) {
        this.end(error)
      }
      return values
    })
    this.answered = answer
    return answer
  }
}
