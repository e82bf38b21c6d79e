import type { Socket } from 'node:net'
import { printable } from '../explain'
import type { DataSetBytes } from '../files/dicom-file'
import { shortOf, textOf } from '../files/elements'
import { isReadable, LOSSLESS, PLAIN } from '../syntaxes'
import { COMMITMENT, takeReport, type OnReport } from './commitment'
import { COMMAND, FIELD, Link, type Association, type Message } from './link'
import { listenAt, settleContexts, type ChooseSyntax, type Endpoint, type Listening } from './listen'
import { SERVICE } from './uids'

export interface Caller {
  readonly ae: string
  readonly host: string
}

/** Result, source and reason, from PS3.8 table 9-21. */
const REJECTIONS = { caller: [1, 1, 3], called: [1, 1, 7], busy: [2, 3, 2] } as const
export type Rejection = keyof typeof REJECTIONS

export interface StoreAnswer {
  readonly status: number
  /** ASCII, of at most 64 characters. */
  readonly comment?: string
}

/** What one association brings. Its calls never overlap. */
export interface Delivery {
  /** The sender is answered once this resolves, and the data's memory is then used again. */
  store(data: DataSetBytes, instanceUid: string): Promise<StoreAnswer>
  /** `released` is false where the connection broke or was aborted. */
  end(released: boolean): void
}

export interface StorageService {
  /** Why this caller is turned away, if it is. */
  objection(caller: Caller, calledAe: string): Rejection | undefined
  onRejected(caller: Caller, calledAe: string, why: Rejection): void
  /** `isMidMessage` says whether a part of the next message has arrived. */
  open(caller: Caller, isMidMessage: () => boolean): Delivery
  readonly onReport: OnReport
}

const UNRECOGNISED_OPERATION = 0x0211
const MAX_ASSOCIATIONS = 32
const MAX_PDU = 2 ** 18
/** Bytes that may come before an association is accepted, and in one message. */
const LONGEST = { request: 2 ** 20, message: 2 ** 31 }
/** Milliseconds of silence, before and within an association. */
const PATIENCE = { request: 30_000, message: 600_000 }

/** Makers have storage classes of their own, outside DICOM's root. */
const serves = (classUid: string) =>
  [SERVICE.echo, COMMITMENT].includes(classUid) ||
  classUid.startsWith('1.2.840.10008.5.1.4.1.1.') ||
  !classUid.startsWith('1.2.840.10008.')

/** Within one context, never a lossy syntax where there is another, and none that cannot be opened. */
const choose: ChooseSyntax = (offered) =>
  [...PLAIN, ...LOSSLESS].find((uid) => offered.includes(uid)) ?? offered.find(isReadable)

function serve(socket: Socket, service: StorageService, accepted: Set<Socket>): void {
  const host = (socket.remoteAddress ?? '').replace(/^::ffff:(?=\d+\.)/, '')
  let delivery: Delivery | undefined
  let [turn, waiting, boundary] = [Promise.resolve(), 0, 0]

  /** A sender that does not wait for its answers is held back by the socket, and not by memory. */
  function inTurn(work: () => Promise<void> | void): void {
    if (++waiting > 1) socket.pause()
    turn = turn
      .then(work)
      .catch(() => void socket.destroy())
      .then(() => void (--waiting <= 1 && socket.resume()))
  }

  async function answer(message: Message): Promise<void> {
    const { contextId, command, data } = message
    const field = shortOf(command, COMMAND.field)
    if (!delivery) throw new Error('There is no association.')
    if (field === FIELD.report) return takeReport(link, message, service.onReport)
    if (field !== FIELD.store || !data) return link.respond(message, field === FIELD.echo ? 0 : UNRECOGNISED_OPERATION)
    const dataSet = { syntax: link.syntaxOf(contextId), body: data }
    const { status, comment } = await delivery.store(dataSet, textOf(command, COMMAND.instanceUid))
    link.respond(message, status, comment)
    link.recycle(message)
  }

  function end(released: boolean): void {
    const ended = delivery
    delivery = undefined
    accepted.delete(socket)
    ended?.end(released)
  }

  const link: Link = new Link(socket, PATIENCE.request, (message) => {
    boundary = socket.bytesRead
    inTurn(() => answer(message))
  })
  const { network } = link
  network.on<Association>('associationRequested', (association) => {
    if (boundary > 0) return void socket.destroy()
    boundary = socket.bytesRead
    const caller = { ae: printable(association.getCallingAeTitle()), host }
    const called = printable(association.getCalledAeTitle())
    const why = service.objection(caller, called) ?? (accepted.size >= MAX_ASSOCIATIONS ? 'busy' : undefined)
    if (why) {
      service.onRejected(caller, called, why)
      const [result, source, reason] = REJECTIONS[why]
      network.sendAssociationReject(result, source, reason)
      return void socket.end()
    }
    settleContexts(association, choose, serves)
    // The library has one limit for both directions, and would answer with the caller's.
    const theirs = association.getMaxPduLength()
    association.setMaxPduLength(MAX_PDU)
    network.sendAssociationAccept()
    association.setMaxPduLength(theirs)
    socket.setTimeout(PATIENCE.message)
    accepted.add(socket)
    delivery = service.open(caller, () => socket.bytesRead > boundary)
  })
  network.on('associationReleaseRequested', () =>
    inTurn(() => {
      end(true)
      network.sendAssociationReleaseResponse()
      socket.end()
    }),
  )
  for (const event of ['networkError', 'abort']) network.on(event, () => socket.destroy())
  socket.on('close', () => inTurn(() => end(false)))
  socket.on('data', () => socket.bytesRead - boundary > LONGEST[delivery ? 'message' : 'request'] && socket.destroy())
}

/** A standing listener for C-ECHO, C-STORE and the reports of storage commitment. */
export function serveStorage(endpoint: Endpoint, service: StorageService): Promise<Listening> {
  const accepted = new Set<Socket>()
  return listenAt(endpoint, (socket) => serve(socket, service, accepted))
}
