import { once } from 'node:events'
import { createServer, type Socket } from 'node:net'
import { createServer as createTlsServer } from 'node:tls'
import { tlsOptions, usesTls, type Destination } from '../destination'
import { fileBytes, parseDataSet } from '../files/dicom-file'
import { shortOf, textOf } from '../files/elements'
import type { Inbox } from '../files/inbox'
import { PacsError, type Timeouts } from '../pacs'
import { COMMAND, FIELD, Link, type Association, type Message } from './link'
import { callingAeOf, type Session } from './session'

const NOT_AUTHORISED = 0x0124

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
): Promise<() => void> {
  const serve = (socket: Socket) => {
    const link: Link = new Link(socket, timeouts.reply, (message) => answer(link, message, inbox, session))
    const { network } = link
    network.on<Association>('associationRequested', (association) => {
      if (association.getCalledAeTitle().trim() !== callingAeOf(destination).trim()) {
        network.sendAssociationReject(1, 1, 7)
        return void socket.end()
      }
      // The first syntax offered is, by custom, the one that the image is held in.
      for (const { context } of association.getPresentationContexts())
        context.setResult(0, context.getTransferSyntaxUids()[0])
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
