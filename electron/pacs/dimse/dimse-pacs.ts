import { SYNTAX } from '../../../core/formats/dicom-basics'
import { peerOf, type Destination } from '../destination'
import { explainStatus, opening } from '../explain'
import {
  CHARACTER_SET,
  encodeElement,
  EXPLICIT,
  IMPLICIT,
  readElements,
  shortOf,
  textOf,
  UTF8,
} from '../files/elements'
import { Inbox } from '../files/inbox'
import { PacsError, type Pacs, type Timeouts } from '../pacs'
import { entriesOf, FIELDS, finders, mapKeys, MAX_MATCHES, type Field, type Level, type Search } from '../query'
import { COMMAND, FIELD } from './link'
import { answer, listen } from './receive'
import { callingAeOf, Session } from './session'
import { storeAll } from './store'
import { INCOMING, SERVICE } from './uids'

type Service = keyof typeof SERVICE

const QUERY_LEVEL = 0x00080052
const proposal = (service: Service) => ({ classUid: SERVICE[service], syntaxes: [SYNTAX.implicit, SYNTAX.explicit] })

function identifier<K extends Field>(level: Level, keys: Record<K, string>): [number, string, string][] {
  const elements = entriesOf(keys).map(([field, value]): [number, string, string] => [
    FIELDS[field][0],
    FIELDS[field][1],
    value,
  ])
  if (elements.some(([, , value]) => /[^ -~]/.test(value))) elements.push([CHARACTER_SET, 'CS', UTF8])
  elements.push([QUERY_LEVEL, 'CS', level])
  return elements.sort(([a], [b]) => a - b)
}

export function dimsePacs(destination: Destination, timeouts: Timeouts): Pacs {
  const peer = peerOf(destination)

  /** Sends the request, and gives the encoding of the answers. */
  function ask(session: Session, service: Service, elements?: [number, string, string][]) {
    const context = session.contextsOf(SERVICE[service]).find(({ result }) => result === 0)
    if (!context) {
      const cure = service === 'get' ? 'Give this destination a listening address to use C-MOVE, or ask' : 'Ask'
      throw new PacsError(
        `${peer} does not offer C-${service.toUpperCase()} to "${callingAeOf(destination)}". ${cure} its administrator to allow it.`,
      )
    }
    const encoding = context.syntax === SYNTAX.implicit ? IMPLICIT : EXPLICIT
    const data = elements && Buffer.concat(elements.map((element) => encodeElement(...element, encoding)))
    const moveTo = service === 'move' ? callingAeOf(destination) : undefined
    session.request(
      context.id,
      { field: FIELD[service], classUid: SERVICE[service], priority: data && 0, moveTo },
      data,
    )
    return encoding
  }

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

  /** Follows a C-GET or C-MOVE to its end, and gives what went wrong. */
  async function follow(session: Session, inbox: Inbox): Promise<string[]> {
    for (;;) {
      const { status, pending, command } = await session.response()
      const [remaining, completed, failed, warned] = [
        COMMAND.remaining,
        COMMAND.completed,
        COMMAND.failed,
        COMMAND.warned,
      ].map((tag) => shortOf(command, tag) ?? 0)
      inbox.total = remaining + completed + failed + warned || undefined
      if (pending) continue
      const faults: string[] = []
      if (status !== 0 && status !== 0xb000)
        faults.push(`The retrieve failed: ${explainStatus(status, textOf(command, COMMAND.comment))}`)
      if (failed > 0) faults.push(`${opening(peer)} could not send ${failed} of the images.`)
      else if (status === 0xb000) faults.push(`${opening(peer)} warns that some images may be missing or changed.`)
      if (destination.listen && (status !== 0 || completed > inbox.count)) {
        const { host, port } = destination.listen
        faults.push(
          `Check that the PACS has "${callingAeOf(destination)}" registered as ${host}:${port}, and that no firewall is in the way.`,
        )
      }
      return faults
    }
  }

  return {
    ...finders(search),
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
      const { studyUid, seriesUid } = wanted
      const keys = seriesUid ? identifier('SERIES', { studyUid, seriesUid }) : identifier('STUDY', { studyUid })
      const service = destination.listen ? 'move' : 'get'
      const session = new Session(destination, timeouts)
      session.onRequest = (message) => answer(session.link, message, inbox, session)
      return session.run([proposal(service), ...(service === 'get' ? INCOMING : [])], signal, async () => {
        const stopListening = destination.listen && (await listen(destination, timeouts, inbox, session))
        try {
          ask(session, service, keys)
          return inbox.finish(peer, await follow(session, inbox))
        } finally {
          stopListening?.()
        }
      })
    },
    store: (instances, options = {}) => storeAll(destination, timeouts, instances, options),
  }
}
