import { once } from 'node:events'
import { createServer, type Socket } from 'node:net'
import { createServer as createTlsServer } from 'node:tls'
import { tlsOptions, usesTls, type Destination } from '../destination'
import { fileBytes, parseDataSet } from '../files/dicom-file'
import { shortOf, textOf } from '../files/elements'
import type { Inbox } from '../files/inbox'
import { PacsError, type Timeouts } from '../pacs'
import { isReadable, LOSSLESS, PLAIN } from '../syntaxes'
import { COMMAND, FIELD, Link, type Association, type Message } from './link'
import { callingAeOf, type Session } from './session'

const NOT_AUTHORISED = 0x0124
const SYNTAX_REFUSED = 4

/** Picks from the syntaxes of one context, knowing all that are offered for its class. */
export type ChooseSyntax = (offered: string[], forClass: string[]) => string | undefined

/** The order of an offer says nothing of how an image is held (PS3.8 9.3.3.2), and plain images can always be sent. */
export const safestSyntax: ChooseSyntax = (offered, forClass) =>
  offered.find((uid) => PLAIN.includes(uid)) ??
  offered.find((uid) => LOSSLESS.includes(uid)) ??
  (forClass.some((uid) => LOSSLESS.includes(uid)) ? undefined : likeliestSyntax(offered, forClass))

/** For a PACS that cannot decompress: by custom it offers first what it holds. */
export const likeliestSyntax: ChooseSyntax = (offered) => offered.find(isReadable) ?? offered[0]

/** Answers a C-STORE or C-ECHO that the PACS makes during a retrieve. */
export function answer(link: Link, { contextId, command, data }: Message, inbox: Inbox, session: Session): void {
  try {
    const field = shortOf(command, COMMAND.field) ?? 0
    const isStore = field === FIELD.store && data
    const good = isStore
      ? inbox.take(() => parseDataSet({ syntax: link.syntaxOf(contextId), body: data }), fileBytes)
      : field === FIELD.echo
    link.send(contextId, {
      field: field | FIELD.response,
      classUid: textOf(command, COMMAND.classUid),
      instanceUid: textOf(command, COMMAND.instanceUid) || undefined,
      respondingTo: shortOf(command, COMMAND.messageId),
      status: good ? 0 : NOT_AUTHORISED,
    })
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
      const contexts = association.getPresentationContexts().map(({ context }) => ({
        context,
        classUid: context.getAbstractSyntaxUid(),
        offered: [...context.getTransferSyntaxUids()],
      }))
      for (const { context, classUid, offered } of contexts) {
        const syntax = choose(
          offered,
          contexts.flatMap((other) => (other.classUid === classUid ? other.offered : [])),
        )
        context.setResult(syntax ? 0 : SYNTAX_REFUSED, syntax ?? offered[0])
      }
      network.sendAssociationAccept()
      socket.on('data', () => session.keepAlive())
    })
    network.on('associationReleaseRequested', () => network.sendAssociationReleaseResponse())
    for (const event of ['networkError', 'abort']) network.on(event, () => socket.destroy())
  }
  const server = usesTls(destination)
    ? createTlsServer({ ...tlsOptions(destination), requestCert: true }, serve)
    : createServer(serve)
  const sockets: Socket[] = []
  server.on('connection', (socket: Socket) => sockets.push(socket))
  const { host, port } = destination.listen!
  await once(server.listen(port, host), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw new PacsError(
      `Cannot listen on ${host}:${port} (${code}). Give an address of this computer, and a free port above 1023.`,
    )
  })
  return () => {
    server.close()
    for (const socket of sockets) socket.destroy()
  }
}
