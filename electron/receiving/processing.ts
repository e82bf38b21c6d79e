import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { messageOf } from '../../core/base/errors'
import { liveClaims } from '../files/claim'
import { newEntryId } from '../pacs/queue/entry'
import { OWN_RESULT, ruleFor, type Rule } from '../shared/rules'
import type { Launcher } from '../workers/protocol'
import { DIED, runTask } from '../workers/run-task'
import type { Context } from './context'
import { bytesOf, discard, filesIn } from './ledger'
import { ANEW, folderOf, sourcePath, type Received } from './record'

interface Running {
  readonly id: string
  readonly stop: AbortController
  /** From 0 to 1. */
  share: number
}

/** Gives complete series their rule, and runs its protocol in a worker, one at a time. */
export class Processing {
  running?: Running
  /** A worker also dies when the whole service is told to stop, so each series gets a second one. */
  private died?: string

  constructor(
    private readonly context: Context,
    private readonly launch: Launcher,
  ) {
    context.signal.addEventListener('abort', () => this.running?.stop.abort())
  }

  /** Nothing more is coming. False while an earlier result is on its way, which must arrive whole. */
  complete(id: string, signature: string): boolean {
    const { ledger } = this.context
    const record = ledger.get(id)!
    const { stage } = record
    if (stage === 'sending') return false
    const stands = signature === record.signature && ['queued', 'computing', 'made', 'held', 'sent'].includes(stage)
    // What held it back may have been mended by sending the same images again.
    if (stands) ledger.update(id, { fresh: false, stage: stage === 'held' ? 'made' : stage })
    else ledger.update(id, { ...ANEW, signature, fresh: false })
    return true
  }

  tick(): void {
    const { ledger, file, background } = this.context
    if (this.running && ledger.get(this.running.id)?.stage !== 'computing') this.running.stop.abort()
    for (const record of ledger.where(({ stage, fresh }) => !fresh && (stage === 'queued' || stage === 'computing'))) {
      const { id, facts, source, images } = record
      if (id === this.running?.id) continue
      const rule = ruleFor(file.rules.rules, facts)
      if (!rule) this.leave(id, facts.own ? OWN_RESULT : 'No rule takes this series.')
      else if ('ae' in source && images === 0) this.leave(id, 'None of its images could be stored.')
      // The worker of a node that was killed may take a moment to notice.
      else if (!this.running && liveClaims(folderOf(id, 'work')).length === 0) {
        const running = (this.running = { id, stop: new AbortController(), share: 0 })
        background(this.run(record, rule, running).finally(() => (this.running = undefined)))
      }
    }
  }

  private leave(id: string, reason: string): void {
    const { ledger, audit } = this.context
    audit.log('left', ledger.update(id, { stage: 'left', reasons: [reason] }), { reason })
  }

  private async run(record: Received, rule: Rule, running: Running): Promise<void> {
    const { ledger, audit, file } = this.context
    const { id, source, filing, versionsSent } = record
    const { signal } = running.stop
    const isWanted = () => !signal.aborted && ledger.get(id)?.stage === 'computing'
    ledger.update(id, { stage: 'computing', rule, resultBytes: 0 })
    try {
      discard(folderOf(id, 'results'))
      const [folder, version] = [randomUUID(), versionsSent + 1]
      const [into, work] = [join(folderOf(id, 'results'), folder), folderOf(id, 'work')]
      const order = { source: sourcePath(record), received: 'ae' in source, into, work, version, filing }
      const made = await runTask(
        this.launch,
        'runProtocol',
        { ...order, protocol: file.protocolOf(rule) },
        { signal, onProgress: ({ done, total }) => void (running.share = done / total) },
      )
      if (!isWanted()) return
      if (typeof made === 'string') return this.leave(id, made)
      const result = { ...made, folder, version, entryId: newEntryId() }
      const done = ledger.update(id, { stage: 'made', result, resultBytes: bytesOf(filesIn(into)) })
      audit.log('processed', done, { protocol: rule.protocol, series: made.series, images: made.images })
    } catch (error) {
      if (!isWanted()) return
      const reason = messageOf(error)
      if (reason === DIED && this.died !== id) this.died = id
      else audit.log('failed', ledger.update(id, { stage: 'failed', reasons: [reason] }), { reason })
    }
  }
}
