import type { Socket } from 'node:net'
import { tlsOptions, usesTls, type Destination } from '../destination'
import { fileBytes, parseDataSet } from '../files/dicom-file'
import { shortOf } from '../files/elements'
import type { Inbox } from '../files/inbox'
import type { Timeouts } from '../pacs'
import { isReadable, LOSSLESS, PLAIN } from '../syntaxes'
import { COMMAND, FIELD, Link, type Association, type Message } from './link'
import { listenAt, settleContexts, type ChooseSyntax } from './listen'
import { callingAeOf, type Session } from './session'

const NOT_AUTHORISED = 0x0124

/** The order of an offer says nothing of how an image is held (PS3.8 9.3.3.2), and plain images can always be sent. */
export const safestSyntax: ChooseSyntax = (offered, forClass) =>
  offered.find((uid) => PLAIN.includes(uid)) ??
  offered.find((uid) => LOSSLESS.includes(uid)) ??
  (forClass.some((uid) => LOSSLESS.includes(uid)) ? undefined : likeliestSyntax(offered, forClass))

/** For a PACS that cannot decompress: by custom it offers first what it holds. */
export const likeliestSyntax: ChooseSyntax = (offered) => offered.find(isReadable) ?? offered[0]

/** Answers a C-STORE or C-ECHO that the PACS makes during a retrieve. */
export function answer(link: Link, message: Message, inbox: Inbox, session: Session): void {
  try {
    const { contextId, command, data } = message
    const field = shortOf(command, COMMAND.field)
    const isStore = field === FIELD.store && data
    const good = isStore
      ? inbox.take(() => parseDataSet({ syntax: link.syntaxOf(contextId), body: data }), fileBytes)
      : field === FIELD.echo
    link.respond(message, good ? 0 : NOT_AUTHORISED)
  } catch (error) {
    session.fail(error)
  }
}

/** Listens for the images of one C-MOVE. Gives the function that stops listening. */
export async function listen(
  destination: Destination,
  timeouts: Timeouts,
  inbox: Inbox,
  session: Session,
  choose: ChooseSyntax,
): Promise<() => void> {
  const serve = (socket: Socket) => {
    const link: Link = new Link(socket, timeouts.reply, (message) => answer(link, message, inbox, session))
    const { network } = link
    network.on<Association>('associationRequested', (association) => {
      if (association.getCalledAeTitle().trim() !== callingAeOf(destination).trim()) {
        network.sendAssociationReject(1, 1, 7)
        return void socket.end()
      }
      settleContexts(association, choose)
      network.sendAssociationAccept()
      socket.on('data', () => session.keepAlive())
    })
    network.on('associationReleaseRequested', () => network.sendAssociationReleaseResponse())
    for (const event of ['networkError', 'abort']) network.on(event, () => socket.destroy())
  }
  const tls = usesTls(destination) ? { ...tlsOptions(destination), requestCert: true } : undefined
  return (await listenAt({ ...destination.listen!, tls }, serve)).close
}
