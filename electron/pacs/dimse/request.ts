import { SYNTAX } from '../../../core/formats/dicom-basics'
import { peerOf } from '../destination'
import { CHARACTER_SET, encodeElement, EXPLICIT, IMPLICIT, UTF8 } from '../files/elements'
import { PacsError } from '../pacs'
import { entriesOf, FIELDS, type Field, type Level } from '../query'
import { FIELD } from './link'
import { callingAeOf, Session } from './session'
import { SERVICE } from './uids'

type Service = keyof typeof SERVICE

const QUERY_LEVEL = 0x00080052
export const proposal = (service: Service) => ({
  classUid: SERVICE[service],
  syntaxes: [SYNTAX.implicit, SYNTAX.explicit],
})

export function identifier<K extends Field>(level: Level, keys: Record<K, string>): [number, string, string][] {
  const elements = entriesOf(keys).map(([field, value]): [number, string, string] => [
    FIELDS[field][0],
    FIELDS[field][1],
    value,
  ])
  if (elements.some(([, , value]) => /[^ -~]/.test(value))) elements.push([CHARACTER_SET, 'CS', UTF8])
  elements.push([QUERY_LEVEL, 'CS', level])
  return elements.sort(([a], [b]) => a - b)
}

/** Sends the request, and gives the encoding of the answers. */
export function ask(session: Session, service: Service, elements?: [number, string, string][]) {
  const { destination } = session
  const context = session.contextsOf(SERVICE[service]).find(({ result }) => result === 0)
  if (!context) {
    const cure = service === 'get' ? 'Give this destination a listening address to use C-MOVE, or ask' : 'Ask'
    throw new PacsError(
      `${peerOf(destination)} does not offer C-${service.toUpperCase()} to "${callingAeOf(destination)}". ${cure} its administrator to allow it.`,
    )
  }
  const encoding = context.syntax === SYNTAX.implicit ? IMPLICIT : EXPLICIT
  const data = elements && Buffer.concat(elements.map((element) => encodeElement(...element, encoding)))
  const moveTo = service === 'move' ? callingAeOf(destination) : undefined
  session.request(context.id, { field: FIELD[service], classUid: SERVICE[service], priority: data && 0, moveTo }, data)
  return encoding
}
