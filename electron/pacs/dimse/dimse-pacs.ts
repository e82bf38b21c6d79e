import { peerOf, type Destination } from '../destination'
import { explainStatus } from '../explain'
import { readElements, textOf } from '../files/elements'
import { Inbox } from '../files/inbox'
import { PacsError, type Pacs, type Timeouts } from '../pacs'
import { FIELDS, finders, mapKeys, MAX_MATCHES, type Search } from '../query'
import { COMMAND } from './link'
import { ask, identifier, proposal } from './request'
import { retriever } from './retrieve'
import { Session } from './session'
import { storeAll } from './store'

export function dimsePacs(destination: Destination, timeouts: Timeouts): Pacs {
  const peer = peerOf(destination)

  const search: Search = (level, keys, { signal }) => {
    const session = new Session(destination, timeouts)
    return session.run([proposal('find')], signal, async () => {
      const encoding = ask(session, 'find', identifier(level, keys))
      const matches: (typeof keys)[] = []
      for (;;) {
        const { status, pending, command, data } = await session.response()
        if (status === 0) return { matches, more: false }
        // A PACS that reaches its own limit ends with "cancelled" or "out of resources".
        const limited = matches.length > 0 && (status === 0xfe00 || status === 0xa700)
        if (limited || matches.length === MAX_MATCHES) {
          session.fail(undefined)
          return { matches, more: true }
        }
        if (!pending)
          throw new PacsError(`${peer} did not search: ${explainStatus(status, textOf(command, COMMAND.comment))}`)
        const elements = data && readElements(data, encoding)
        if (elements) matches.push(mapKeys(keys, (field) => textOf(elements, FIELDS[field][0], FIELDS[field][1])))
      }
    })
  }

  return {
    ...finders(search, peer),
    async echo({ signal } = {}) {
      const session = new Session(destination, timeouts)
      await session.run([proposal('echo')], signal, async () => {
        ask(session, 'echo')
        const { status } = await session.response()
        if (status !== 0) throw new PacsError(`${peer} failed the test: ${explainStatus(status)}`)
      })
    },
    async retrieve(wanted, folder, { signal, onProgress } = {}) {
      const inbox = new Inbox(wanted, folder, onProgress)
      return inbox.finish(peer, await retriever(destination, timeouts, search)({ wanted, inbox, signal }))
    },
    store: (instances, options = {}) => storeAll(destination, timeouts, instances, options),
  }
}
