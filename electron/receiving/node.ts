import { mkdirSync } from 'node:fs'
import { InputError, messageOf, UsageError } from '../../core/base/errors'
import { claim } from '../files/claim'
import { runQueue, type Destination } from '../pacs'
import { AE_RULE, AE_TITLE, tlsOptions } from '../pacs/destination'
import { callingAeOf } from '../pacs/dimse/session'
import { serveStorage, type Caller, type Rejection } from '../pacs/dimse/storage-scp'
import type { Launcher } from '../workers/protocol'
import { Audit, senderOf } from './audit'
import { isLoopback, mayCall } from './callers'
import { Confirmation } from './confirmation'
import type { Context } from './context'
import { applyDecisions } from './decisions'
import { Forwarding } from './forwarding'
import { Intake } from './intake'
import { emptyBin, Ledger } from './ledger'
import { Processing } from './processing'
import { inNodeFolder } from './record'
import { Retention } from './retention'
import type { RulesFile } from './rules-file'
import type { Live } from './view'
import { Watcher } from './watcher'

const TICK_MS = 250
/** A failure is shown for this long after it last happened, and logged only once in that time. */
const TROUBLE_MS = 120_000
const MAX_TROUBLES = 20

export interface NodeAddress {
  readonly ae: string
  readonly bind: string
  /** 0 is any free one. */
  readonly port: number
  /** With a CA file, callers must show a certificate that it has signed. */
  readonly tls?: Destination['tls']
}

export interface NodeOptions extends NodeAddress {
  readonly file: RulesFile
  readonly launch: Launcher
  /** Gets each line of the audit log, in words. */
  readonly echo?: (line: string) => void
}

export interface ReceivingNode {
  readonly port: number
  readonly ledger: Ledger
  readonly live: Live
  /** What is wrong now, in sentences. */
  readonly troubles: string[]
  /** Takes every step that is due. It also runs by itself. */
  tick(): void
  /** It can run as the process exits. The next start goes on with what is unfinished. */
  stop(): void
}

function checkAddress({ ae, bind, tls, file }: NodeOptions): void {
  if (!AE_TITLE.test(ae)) throw new UsageError(`"${ae}" cannot be used: ${AE_RULE}.`)
  if (tls && !(tls.certFile && tls.keyFile)) throw new UsageError('TLS needs a certificate and its key file.')
  if (!isLoopback(bind) && file.rules.callers.length === 0) {
    throw new InputError(
      `Other computers can reach ${bind}, so the node needs a list of callers. Add each scanner as AE@ADDRESS, in the app or under "callers" in ${file.path}.`,
    )
  }
}

function rejectionText(caller: Caller, called: string, why: Rejection, ae: string): string {
  const reason = {
    caller: 'it is not in the list of callers',
    called: `it asked for the AE title "${called}", and this node is "${ae}"`,
    busy: 'too many senders were connected',
  }
  return `${senderOf({ source: caller })} was turned away: ${reason[why]}.`
}

/** Receives, processes and forwards, for the app and for `sinoptic receive`. Every step is on the disk before the next. */
export async function startNode(options: NodeOptions): Promise<ReceivingNode> {
  const { ae, bind, file, launch } = options
  checkAddress(options)
  const tls = options.tls && { ...tlsOptions(options), requestCert: options.tls.caFile !== undefined }
  mkdirSync(inNodeFolder('series'), { recursive: true, mode: 0o700 })
  const release = claim(inNodeFolder())
  if (!release) {
    throw new InputError(
      `Another Sinoptic is receiving into ${inNodeFolder()}. Stop it first, or give this one a SINOPTIC_HOME of its own.`,
    )
  }
  const [ledger, audit, stopping] = [new Ledger(), new Audit(options.echo), new AbortController()]
  const { signal } = stopping
  const recent = new Map<string, number>()
  function report(event: string, reason: string): void {
    if (signal.aborted) return
    if (!recent.has(reason)) audit.log(event, undefined, { reason })
    if (recent.has(reason) || recent.size < MAX_TROUBLES) recent.set(reason, performance.now())
  }
  const fail = (error: unknown) => report('trouble', messageOf(error))
  const context: Context = { ledger, audit, file, signal, background: (work) => void work.catch(fail) }

  try {
    ledger.load()
    emptyBin()
    const retention = new Retention(context)
    const intake = new Intake(context, retention)
    const processing = new Processing(context, launch)
    const forwarding = new Forwarding(context)
    const confirmation = new Confirmation(context, retention)
    const complete = (id: string, signature: string) => !forwarding.isBusyWith(id) && processing.complete(id, signature)
    const watcher = new Watcher(context, complete)

    // A PACS reports its storage commitment to the AE title that asked for it.
    const answersTo = (called: string) =>
      called === ae || ledger.where(({ destination: to }) => to && callingAeOf(to) === called).length > 0
    const listening = await serveStorage(
      { host: bind, port: options.port, tls },
      {
        objection: (caller, called) =>
          !mayCall(caller, file.rules.callers) ? 'caller' : answersTo(called) ? undefined : 'called',
        onRejected: (caller, called, why) => report('rejected', rejectionText(caller, called, why, ae)),
        open: (caller, isMidMessage) => intake.open(caller, isMidMessage),
        onReport: (answer) => confirmation.take(answer),
      },
    )

    const lasting = () =>
      [file.trouble, retention.trouble, ...watcher.troubles, ...ledger.damaged.values()].filter(
        (one) => one !== undefined,
      )
    let known: string[] = []
    function logTroubles(): void {
      for (const [reason, at] of recent) if (performance.now() - at > TROUBLE_MS) recent.delete(reason)
      const now = lasting()
      for (const reason of now) if (!known.includes(reason)) audit.log('trouble', undefined, { reason })
      known = now
    }
    // Forwarding comes before the sources, as it learns whether a result was queued just before a crash.
    const steps = [
      () => file.refresh(),
      () => forwarding.tick(),
      () => applyDecisions(ledger, audit, (id) => forwarding.isBusyWith(id)),
      () => intake.settle(complete),
      ...[watcher, processing, confirmation, retention].map((part) => () => part.tick()),
      logTroubles,
    ]
    function tick(): void {
      for (const step of signal.aborted ? [] : steps) {
        try {
          step()
        } catch (error) {
          fail(error)
        }
      }
    }
    const timer = setInterval(tick, TICK_MS)
    context.background(runQueue({ signal, interval: TICK_MS, owner: 'node' }))
    audit.log('started', undefined, { at: `${ae}@${bind}:${listening.port}`, rules: file.path })
    return {
      port: listening.port,
      ledger,
      get live() {
        return { running: processing.running, entries: forwarding.entries }
      },
      get troubles() {
        return [...lasting(), ...(audit.trouble ? [audit.trouble] : []), ...recent.keys()]
      },
      tick,
      stop() {
        if (signal.aborted) return
        stopping.abort()
        clearInterval(timer)
        listening.close()
        audit.log('stopped', undefined)
        release()
      },
    }
  } catch (error) {
    release()
    throw error
  }
}
