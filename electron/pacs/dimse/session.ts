import { connect, isIP, type Socket } from 'node:net'
import { connect as connectTls } from 'node:tls'
import { endpointOf, peerOf, tlsOptions, usesTls, type Destination } from '../destination'
import { broken, explainSocketError, garbled, silence } from '../explain'
import { shortOf } from '../files/elements'
import { PacsError, type Timeouts } from '../pacs'
import { Association, COMMAND, FIELD, Link, type Command, type Message } from './link'

export interface Proposal {
  readonly classUid: string
  readonly syntaxes: readonly string[]
  /** The PACS is to send these to us, as in C-GET. */
  readonly incoming?: boolean
}

export const callingAeOf = ({ callingAe }: Destination): string => callingAe ?? 'SINOPTIC'

/** PS3.8 table 9-21. */
function rejection(destination: Destination, { result, source, reason }: Record<string, number>): PacsError {
  const [called, calling] = [endpointOf(destination).aeTitle, callingAeOf(destination)]
  const rejected = (why: string, transient = false) =>
    new PacsError(`${peerOf(destination)} rejected the association: ${why}.`, transient)
  if (source === 1 && reason === 7)
    return rejected(`its AE title is not "${called}". Check the AE title, and its letter case`)
  if (source === 1 && reason === 3)
    return rejected(`it does not know this workstation's AE title, "${calling}". Ask its administrator to register it`)
  if (source === 3 || result === 2) return rejected('it is busy. Try again later', true)
  return rejected(`check its AE title, "${called}", and ask its administrator whether "${calling}" is registered`)
}

/** An association that this workstation asked for. */
export class Session {
  readonly link: Link
  /** Gets the requests that the PACS makes of us. */
  onRequest?: (message: Message) => void
  private readonly socket: Socket
  private readonly responses: Message[] = []
  private accepted = false
  private failure?: { error: unknown }
  private wake = () => {}
  private messageId = 0

  constructor(
    readonly destination: Destination,
    private readonly timeouts: Timeouts,
  ) {
    const [{ host, port }, peer] = [endpointOf(destination), peerOf(destination)]
    this.socket = usesTls(destination)
      ? connectTls({ host, port, servername: isIP(host) ? undefined : host, ...tlsOptions(destination) })
      : connect({ host, port })
    this.socket.on('error', (error) => this.fail(explainSocketError(peer, error)))
    this.socket.on('timeout', () => this.fail(silence(peer, this.accepted ? timeouts.reply : timeouts.connect)))
    this.socket.on('close', () => this.fail(broken(peer)))
    this.link = new Link(this.socket, timeouts.connect, (message) => {
      if ((shortOf(message.command, COMMAND.field) ?? 0) & FIELD.response) this.responses.push(message)
      else this.onRequest?.(message)
      this.wake()
    })
    const { network } = this.link
    network.on('networkError', () => this.fail(garbled(peer, 'DICOM')))
    network.on<Record<string, number>>('associationRejected', (cause) => this.fail(rejection(destination, cause)))
    network.on('abort', () => this.fail(broken(peer)))
    network.on('associationReleaseResponse', () => this.fail(broken(peer)))
    network.on('associationAccepted', () => {
      this.accepted = true
      this.keepAlive()
      this.wake()
    })
  }

  /** Ends the session. The first cause is the one that is reported. */
  fail(error: unknown): void {
    this.failure ??= { error }
    this.socket.destroy()
    this.wake()
  }

  keepAlive(): void {
    this.socket.setTimeout(this.timeouts.reply)
  }

  private async until(ready: () => boolean): Promise<void> {
    while (!ready()) {
      if (this.failure) throw this.failure.error
      await new Promise<void>((resolve) => (this.wake = resolve))
    }
  }

  /** Associates, does the work, and releases or, on any failure, aborts. */
  async run<T>(proposals: readonly Proposal[], signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const { network } = this.link
    const association = new Association(callingAeOf(this.destination), endpointOf(this.destination).aeTitle)
    for (const { classUid, syntaxes, incoming } of proposals) {
      const context = association.getPresentationContext(association.addPresentationContext(classUid))
      for (const syntax of syntaxes) context.addTransferSyntaxUid(syntax)
      if (incoming) context.setProviderRole(true)
    }
    this.socket.once(usesTls(this.destination) ? 'secureConnect' : 'connect', () =>
      network.sendAssociationRequest(association),
    )
    const abort = (reason: unknown = signal?.reason) => {
      if (this.accepted) network.sendAbort()
      this.fail(reason)
    }
    const onAbort = () => abort()
    signal?.addEventListener('abort', onAbort)
    try {
      signal?.throwIfAborted()
      await this.until(() => this.accepted)
      const result = await work()
      // The work is done and confirmed, so a PACS that botches the release changes nothing.
      this.socket.setTimeout(1000)
      network.sendAssociationReleaseRequest()
      await this.until(() => this.failure !== undefined)
      return result
    } catch (error) {
      abort(error)
      throw error
    } finally {
      signal?.removeEventListener('abort', onAbort)
    }
  }

  /** What the PACS said to each proposal for this class: 0 is accepted, 3 a refused class, 4 refused syntaxes. */
  contextsOf(classUid: string) {
    return this.link.network.association
      .getPresentationContexts()
      .filter(({ context }) => context.getAbstractSyntaxUid() === classUid)
      .map(({ id, context }) => ({ id, result: context.getResult(), syntax: context.getAcceptedTransferSyntaxUid() }))
  }

  request(contextId: number, command: Command, data?: Buffer): void {
    this.messageId = (this.messageId % 0xffff) + 1
    this.link.send(contextId, { ...command, messageId: this.messageId }, data)
  }

  async response(): Promise<Message & { status: number; pending: boolean }> {
    await this.until(() => this.responses.length > 0)
    const message = this.responses.shift()!
    const status = shortOf(message.command, COMMAND.status)
    if (status === undefined || shortOf(message.command, COMMAND.respondingTo) !== this.messageId) {
      throw garbled(peerOf(this.destination), 'DICOM')
    }
    return { ...message, status, pending: status === 0xff00 || status === 0xff01 }
  }
}
