import type { Socket } from 'node:net'
import dimse from 'dcmjs-dimse'
import { IMPLEMENTATION_UID } from '../../../core/formats/dicom-basics'
import { encodeElement, IMPLICIT, readElements, withGroupLength, type RawElement } from '../files/elements'

dimse.log.setLevel('silent', false)
dimse.Implementation.setImplementationClassUid(IMPLEMENTATION_UID)
dimse.Implementation.setImplementationVersion('SINOPTIC')

export const { Association } = dimse.association
export type Association = InstanceType<typeof Association>

/** The elements of a command set (PS3.7 annex E), in the order of their tags. */
export const COMMAND = {
  classUid: 0x0002,
  field: 0x0100,
  messageId: 0x0110,
  respondingTo: 0x0120,
  moveTo: 0x0600,
  priority: 0x0700,
  dataSetType: 0x0800,
  status: 0x0900,
  comment: 0x0902,
  instanceUid: 0x1000,
  remaining: 0x1020,
  completed: 0x1021,
  failed: 0x1022,
  warned: 0x1023,
}
export type Command = Partial<Record<keyof typeof COMMAND, string | number>>

export const FIELD = { store: 0x01, get: 0x10, find: 0x20, move: 0x21, echo: 0x30, response: 0x8000 }
const NO_DATA_SET = 0x0101
const NEVER = 2 ** 31 - 1

export interface Message {
  readonly contextId: number
  readonly command: readonly RawElement[]
  readonly data?: Buffer
}

interface Fragment {
  getPresentationContextId(): number
  getValue(): Buffer
  isCommand(): boolean
  isLastFragment(): boolean
}

/** The part of dcmjs-dimse's connection that is used here. Its own types leave some of it out. */
interface Network {
  association: Association
  on<T>(event: string, listener: (value: T) => void): void
  removeAllListeners(event: string): void
  sendAssociationRequest(association: Association): void
  sendAssociationAccept(): void
  sendAssociationReject(result: number, source: number, reason: number): void
  sendAssociationReleaseRequest(): void
  sendAssociationReleaseResponse(): void
  sendAbort(): void
  _processPDataTf(pdu: { getPdvs(): Fragment[] }): void
  _sendPDataTF(message: object, contextId: number, maxPduLength: number): void
}

/**
 * One connection, in either direction. dcmjs-dimse negotiates and frames. Its message layer is replaced, because that
 * parses and rewrites every data set, and takes the pending status FF01 for the end of a search.
 */
export class Link {
  readonly network: Network

  constructor(socket: Socket, idle: number, onMessage: (message: Message) => void) {
    // The socket's own time-out is the only one, since it also sees a long upload as activity.
    const timeouts = { connectTimeout: idle, associationTimeout: NEVER, pduTimeout: NEVER }
    this.network = new dimse.Scp(socket, timeouts) as unknown as Network
    for (const event of ['associationRequested', 'associationReleaseRequested', 'abort'])
      this.network.removeAllListeners(event)
    socket.setNoDelay(true)
    let parts: Buffer[] = []
    let command: RawElement[] = []
    this.network._processPDataTf = (pdu) => {
      for (const fragment of pdu.getPdvs()) {
        parts.push(fragment.getValue())
        if (!fragment.isLastFragment()) continue
        const [contextId, bytes] = [fragment.getPresentationContextId(), Buffer.concat(parts)]
        parts = []
        if (!fragment.isCommand()) {
          onMessage({ contextId, command, data: bytes })
          continue
        }
        command = readElements(bytes, IMPLICIT)
        const type = command.find(({ tag }) => tag === COMMAND.dataSetType)?.value.readUInt16LE()
        if (type === NO_DATA_SET) onMessage({ contextId, command })
      }
    }
  }

  syntaxOf(contextId: number): string {
    return this.network.association.getPresentationContext(contextId).getAcceptedTransferSyntaxUid() ?? ''
  }

  send(contextId: number, command: Command, data?: Buffer): void {
    const values: Command = { ...command, dataSetType: data ? 0 : NO_DATA_SET }
    const elements = Object.entries(COMMAND).flatMap(([name, tag]) => {
      const value = values[name as keyof Command]
      return value === undefined ? [] : [encodeElement(tag, name.endsWith('Uid') ? 'UI' : '', value, IMPLICIT)]
    })
    const message = {
      getCommandDataset: () => ({ getDenaturalizedCommandDataset: () => withGroupLength(0, elements, IMPLICIT) }),
      getDataset: () => data && { getDenaturalizedDataset: () => data },
    }
    this.network._sendPDataTF(message, contextId, this.network.association.getMaxPduLength())
  }
}
