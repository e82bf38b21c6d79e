import { networkInterfaces } from 'node:os'
import * as z from 'zod'
import { messageOf } from '../../core/base/errors'
import { AE_RULE, AE_TITLE } from '../pacs/destination'
import { auditFolder } from '../receiving/audit'
import { decide, type Decision } from '../receiving/decisions'
import { Ledger } from '../receiving/ledger'
import type { ReceivingNode } from '../receiving/node'
import { waitsForPerson } from '../receiving/record'
import { protocolNames, RulesFile } from '../receiving/rules-file'
import { isNodeRunning, listReceived } from '../receiving/view'
import { readStored, updateStored, type StoredFile } from '../settings/stored-json'
import type { SessionChanges } from '../shared/state'
import type { Launcher } from '../workers/protocol'
import type { OnChange } from './records'

const path = z.string().min(1).optional()

export const nodeSettingsSchema = z.strictObject({
  on: z.boolean(),
  ae: z.string().trim().regex(AE_TITLE, AE_RULE),
  bind: z.string().trim().min(1),
  port: z.int().min(1).max(65535),
  tls: z.strictObject({ caFile: path, certFile: path, keyFile: path }).optional(),
})

export type NodeSettings = z.infer<typeof nodeSettingsSchema>

const FILE: StoredFile<NodeSettings> = {
  name: 'receiving.json',
  format: 'sinoptic-receiving/1',
  schema: nodeSettingsSchema,
  empty: { on: false, ae: 'SINOPTIC', bind: '127.0.0.1', port: 11112 },
}

const LOOK_EVERY_MS = 500
/** Without a node of its own, it reads the records and tries to start one only this often. */
const IDLE_LOOK_MS = 15_000
const MOST_DONE = 200

/** The receiving node as the app runs it. While that is off, or runs in another process, its records are still shown. */
export class ReceivingService {
  summary: SessionChanges['receiving'] = { on: false, waiting: 0, troubled: false }
  readonly file = new RulesFile()
  private readonly onDisk = new Ledger()
  private node?: ReceivingNode
  /** Why it is not running, though it was left on. */
  private fault?: string
  private timer?: NodeJS.Timeout
  private idleLookAt = 0
  private switching: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly launch: Launcher,
    private readonly onChange: OnChange,
  ) {}

  get settings(): NodeSettings {
    return readStored(FILE)
  }

  /** Turns the node on if it was left so. */
  start(): void {
    this.timer = setInterval(() => this.look(), LOOK_EVERY_MS).unref()
    this.look()
  }

  /** Settings that the node cannot start with are not kept, and it goes on with the earlier ones. */
  configure(settings: NodeSettings): Promise<void> {
    return this.inTurn(async () => {
      try {
        await this.run(settings)
        updateStored(FILE, () => settings)
      } catch (error) {
        await this.resume()
        throw error
      }
    })
  }

  decide(decision: Decision): void {
    decide(this.ledger.get(decision.id), decision)
    this.node?.tick()
    this.summarise()
  }

  get ledger(): Ledger {
    return this.node?.ledger ?? this.onDisk.load()
  }

  /** All that the page shows. */
  get view() {
    const { node, ledger, file } = this
    const troubles = [...(this.fault ? [this.fault] : []), ...(node?.troubles ?? ledger.damaged.values())]
    function readable<Content>(read: () => Content): Content | undefined {
      try {
        return read()
      } catch (error) {
        if (!troubles.some((known) => known.startsWith(messageOf(error)))) troubles.push(messageOf(error))
      }
    }
    const [settings, rules] = [readable(() => this.settings), readable(() => file.read())]
    const own = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? [])
    return {
      running: node ? ('here' as const) : isNodeRunning() ? ('elsewhere' as const) : undefined,
      settings,
      rules,
      troubles: [...troubles, ...(rules ? file.faultsIn(rules) : [])],
      protocols: protocolNames(),
      addresses: own.filter(({ family, internal }) => family === 'IPv4' && !internal).map(({ address }) => address),
      series: listReceived(ledger, node?.live, MOST_DONE),
      usedBytes: ledger.usedBytes,
      auditFolder: auditFolder(),
    }
  }

  close(): void {
    clearInterval(this.timer)
    this.stop()
  }

  private inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.switching.then(change).finally(() => this.summarise())
    this.switching = done.catch(() => undefined)
    return done
  }

  private stop(): void {
    this.node?.stop()
    this.node = this.fault = undefined
  }

  private async run({ on, ...address }: NodeSettings): Promise<void> {
    this.stop()
    if (!on) return
    const { startNode } = await import('../receiving/node')
    this.file.refresh()
    this.node = await startNode({ ...address, file: this.file, launch: this.launch })
  }

  private async resume(): Promise<void> {
    try {
      await this.run(this.settings)
    } catch (error) {
      this.fault = `Receiving could not start. ${messageOf(error)}`
    }
  }

  private look(): void {
    if (this.node) return this.summarise()
    if (performance.now() < this.idleLookAt) return
    this.idleLookAt = performance.now() + IDLE_LOOK_MS
    // The page shows why the records cannot be read.
    this.inTurn(async () => void (this.node ?? (await this.resume()))).catch(() => undefined)
  }

  private summarise(): void {
    const { node, fault } = this
    const troubled = fault !== undefined || (node?.troubles.length ?? 0) > 0
    const summary = { on: node !== undefined, waiting: this.ledger.where(waitsForPerson).length, troubled }
    if (JSON.stringify(summary) === JSON.stringify(this.summary)) return
    this.summary = summary
    this.onChange()
  }
}

export type ReceivingView = ReceivingService['view']
