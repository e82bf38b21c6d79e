import { SYNTAX } from '../../../core/formats/dicom-basics'
import type { Encoding } from '../../../core/formats/dicom-in/sniff'
import { peerOf } from '../destination'
import { CHARACTER_SET, encodeElement, EXPLICIT, IMPLICIT, UTF8 } from '../files/elements'
import { PacsError } from '../pacs'
import { entriesOf, FIELDS, type Field, type Level } from '../query'
import { FIELD } from './link'
import { callingAeOf, Session } from './session'
import { SERVICE } from './uids'

type Service = keyof typeof SERVICE

/** An attribute to match or return. A sequence holds the keys of its one item. */
export type Key = readonly [tag: number, vr: string, value: string | readonly Key[]]

const ITEM = 0xfffee000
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
  return elements
}

function encodeKeys(keys: readonly Key[], encoding: Encoding): Buffer {
  const item = (inner: readonly Key[]) => encodeElement(ITEM, '', encodeKeys(inner, encoding), IMPLICIT)
  return Buffer.concat(
    [...keys]
      .sort(([a], [b]) => a - b)
      .map(([tag, vr, value]) => encodeElement(tag, vr, typeof value === 'string' ? value : item(value), encoding)),
  )
}

/** Sends the request, and gives the encoding of the answers. */
export function ask(session: Session, service: Service, keys?: readonly Key[]) {
  const { destination } = session
  const context = session.contextsOf(SERVICE[service]).find(({ result }) => result === 0)
  if (!context) {
    const cure = service === 'get' ? 'Give this destination a listening address to use C-MOVE, or ask' : 'Ask'
    const wanted = service === 'worklist' ? 'a modality worklist' : `C-${service.toUpperCase()}`
    throw new PacsError(
      `${peerOf(destination)} does not offer ${wanted} to "${callingAeOf(destination)}". ${cure} its administrator to allow it.`,
    )
  }
  const encoding = context.syntax === SYNTAX.implicit ? IMPLICIT : EXPLICIT
  const data = keys && encodeKeys(keys, encoding)
  const moveTo = service === 'move' ? callingAeOf(destination) : undefined
  const field = FIELD[service === 'worklist' ? 'find' : service]
  session.request(context.id, { field, classUid: SERVICE[service], priority: data && 0, moveTo }, data)
  return encoding
}
