import { peerOf, type Destination } from '../destination'
import { explainStatus } from '../explain'
import { textOf, type RawElement } from '../files/elements'
import { Inbox } from '../files/inbox'
import { PacsError, type Pacs, type Timeouts } from '../pacs'
import { FIELDS, finders, mapKeys, type Search } from '../query'
import { findAll } from './find'
import { ask, identifier, proposal } from './request'
import { retriever } from './retrieve'
import { Session } from './session'
import { storeAll } from './store'

export function dimsePacs(destination: Destination, timeouts: Timeouts): Pacs {
  const peer = peerOf(destination)

  const search: Search = (level, keys, options) => {
    const read = (elements: RawElement[]) => [
      mapKeys(keys, (field) => textOf(elements, FIELDS[field][0], FIELDS[field][1])),
    ]
    return findAll(new Session(destination, timeouts), 'find', identifier(level, keys), read, options)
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
