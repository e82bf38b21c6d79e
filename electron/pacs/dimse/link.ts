import type { Socket } from 'node:net'
import dimse from 'dcmjs-dimse'
import { sum } from '../../../core/base/numbers'
import { IMPLEMENTATION_UID } from '../../../core/formats/dicom-basics'
import {
  encodeElement,
  IMPLICIT,
  readElements,
  withGroupLength,
  shortOf,
  textOf,
  type RawElement,
} from '../files/elements'
import { pduReader, type Fragment } from './pdus'

dimse.log.setLevel('silent', false)
dimse.Implementation.setImplementationClassUid(IMPLEMENTATION_UID)
dimse.Implementation.setImplementationVersion('SINOPTIC')

export const { Association } = dimse.association
export type Association = InstanceType<typeof Association>

/** The elements of a command set (PS3.7 annex E), in the order of their tags. */
export const COMMAND = {
  classUid: 0x0002,
  requestedClassUid: 0x0003,
  field: 0x0100,
  messageId: 0x0110,
  respondingTo: 0x0120,
  moveTo: 0x0600,
  priority: 0x0700,
  dataSetType: 0x0800,
  status: 0x0900,
  comment: 0x0902,
  instanceUid: 0x1000,
  requestedInstanceUid: 0x1001,
  eventType: 0x1002,
  actionType: 0x1008,
  remaining: 0x1020,
  completed: 0x1021,
  failed: 0x1022,
  warned: 0x1023,
}
export type Command = Partial<Record<keyof typeof COMMAND, string | number>>

export const FIELD = {
  store: 0x01,
  get: 0x10,
  find: 0x20,
  move: 0x21,
  echo: 0x30,
  report: 0x100,
  action: 0x130,
  response: 0x8000,
}
const NO_DATA_SET = 0x0101
const NEVER = 2 ** 31 - 1

export interface Message {
  readonly contextId: number
  readonly command: readonly RawElement[]
  readonly data?: Buffer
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
  emit(event: string, value: unknown): void
  _processPdu(whole: Buffer): Promise<void>
  _sendPDataTF(message: object, contextId: number, maxPduLength: number): void
}

/**
 * One connection, in either direction. dcmjs-dimse negotiates, and frames what is sent.
 * Its message layer is replaced, because that parses and rewrites every data set, and takes the pending status
 * FF01 for the end of a search.
 */
export class Link {
  readonly network: Network
  private spare?: Buffer

  constructor(socket: Socket, idle: number, onMessage: (message: Message) => void) {
    // The socket's own time-out is the only one, since it also sees a long upload as activity.
    const timeouts = { connectTimeout: idle, associationTimeout: NEVER, pduTimeout: NEVER }
    this.network = new dimse.Scp(socket, timeouts) as unknown as Network
    for (const event of ['associationRequested', 'associationReleaseRequested', 'abort'])
      this.network.removeAllListeners(event)
    socket.setNoDelay(true)
    let parts: Buffer[] = []
    let command: RawElement[] = []
    const onFragment = (fragment: Fragment): void => {
      const { contextId, isLast, isCommand } = fragment
      for (const part of fragment.parts) parts.push(part)
      if (!isLast) return
      const bytes = isCommand ? Buffer.concat(parts) : this.joined(parts)
      parts = []
      if (!isCommand) return onMessage({ contextId, command, data: bytes })
      command = readElements(bytes, IMPLICIT)
      const type = command.find(({ tag }) => tag === COMMAND.dataSetType)?.value.readUInt16LE()
      if (type === NO_DATA_SET) onMessage({ contextId, command })
    }
    const read = pduReader(onFragment, (whole) => void this.network._processPdu(whole))
    socket.removeAllListeners('data').on('data', (chunk: Buffer) => {
      try {
        read(chunk)
      } catch (error) {
        this.network.emit('networkError', error)
      }
    })
  }

  /** Hands back the data of a message that is done with, for the next. New memory costs more than filling it. */
  recycle({ data }: Message): void {
    if (data) this.spare = Buffer.from(data.buffer)
  }

  private joined(parts: readonly Buffer[]): Buffer {
    const length = sum(parts.map((part) => part.length))
    const room = this.spare && this.spare.length >= length ? this.spare : Buffer.allocUnsafeSlow(length)
    this.spare = undefined
    parts.reduce((at, part) => at + part.copy(room, at), 0)
    return room.subarray(0, length)
  }

  respond({ contextId, command }: Message, status: number, comment?: string): void {
    this.send(contextId, {
      field: (shortOf(command, COMMAND.field) ?? 0) | FIELD.response,
      classUid: textOf(command, COMMAND.classUid),
      instanceUid: textOf(command, COMMAND.instanceUid) || undefined,
      respondingTo: shortOf(command, COMMAND.messageId),
      eventType: shortOf(command, COMMAND.eventType),
      status,
      comment,
    })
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
