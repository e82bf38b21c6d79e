import { once } from 'node:events'
import { createServer, type AddressInfo, type Socket } from 'node:net'
import { createServer as createTlsServer, type TlsOptions } from 'node:tls'
import { PacsError } from '../pacs'
import type { Association } from './link'

const [CLASS_REFUSED, SYNTAX_REFUSED] = [3, 4]

/** Picks from the syntaxes of one context, knowing all that are offered for its class. */
export type ChooseSyntax = (offered: string[], forClass: string[]) => string | undefined

/** Gives each context that a caller proposes its answer. */
export function settleContexts(association: Association, choose: ChooseSyntax, serves?: (classUid: string) => boolean) {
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
    context.setResult(serves?.(classUid) === false ? CLASS_REFUSED : syntax ? 0 : SYNTAX_REFUSED, syntax ?? offered[0])
  }
}

export interface Endpoint {
  readonly host: string
  /** 0 is any free one. */
  readonly port: number
  readonly tls?: TlsOptions
}

export interface Listening {
  readonly port: number
  /** Also ends the connections. */
  close(): void
}

export async function listenAt({ host, port, tls }: Endpoint, serve: (socket: Socket) => void): Promise<Listening> {
  const server = tls ? createTlsServer(tls, serve) : createServer(serve)
  const sockets = new Set<Socket>()
  server.on('connection', (socket: Socket) => sockets.add(socket.on('close', () => sockets.delete(socket))))
  await once(server.listen(port, host), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw new PacsError(
      `Cannot listen on ${host}:${port} (${code}). Give an address of this computer, and a free port above 1023.`,
    )
  })
  // A connection that could not be accepted is the caller's to try again.
  server.on('error', () => {})
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close()
      for (const socket of sockets) socket.destroy()
    },
  }
}
