import { appendFileSync, mkdirSync, readFileSync } from 'node:fs'
import { messageOf } from '../../core/base/errors'
import { defined } from '../../core/base/records'
import { describeDestination, printable } from '../pacs'
import { namesIn } from './ledger'
import { inNodeFolder, type Received } from './record'

export const auditFolder = (): string => inNodeFolder('audit')

export const senderOf = ({ source }: Pick<Received, 'source'>): string =>
  'path' in source ? source.path : `${source.ae}@${source.host}`

/** A destination holds no secret. */
function about(record: Received) {
  const { id, studyUid, seriesUid, patient, result, facts, rule, destination } = record
  return {
    id,
    from: senderOf(record),
    patientId: (result?.patient ?? patient)?.patientId,
    studyUid,
    seriesUid,
    description: facts.seriesDescription,
    rule: rule?.name,
    to: destination && describeDestination(destination),
  }
}

export type AuditLine = Readonly<Record<string, string | number | readonly string[] | undefined>>

/** The latest events, newest first. A line that a crash cut short is passed over. */
export function latestEvents(count: number): AuditLine[] {
  const months = namesIn(auditFolder()).filter((name) => name.endsWith('.jsonl'))
  const texts = months
    .sort()
    .slice(-2)
    .map((name) => readFileSync(inNodeFolder('audit', name), 'utf8'))
  const lines = texts.flatMap((text) => text.split('\n')).filter(Boolean)
  return lines
    .slice(-count)
    .reverse()
    .flatMap((line) => {
      try {
        return [JSON.parse(line) as AuditLine]
      } catch {
        return []
      }
    })
}

/** Who sent what where: a line of JSON for each event, in a file for each month. */
export class Audit {
  /** Why the last line could not be written. */
  trouble?: string

  /** `echo` gets each event as a line for people. */
  constructor(private readonly echo?: (line: string) => void) {}

  log(event: string, record: Received | undefined, details: AuditLine = {}): void {
    const time = new Date().toISOString()
    const line = { format: 'sinoptic-audit/1', time, event, ...(record && about(record)), ...defined(details) }
    const said = Object.entries(details).flatMap(([key, value]) => (value ? `${key}: ${[value].flat().join(' ')}` : []))
    const subject = record ? ` ${record.id.slice(0, 8)} "${record.facts.seriesDescription}"` : ''
    this.echo?.(printable(`${time} ${[event + subject, ...said].join('; ')}`))
    try {
      mkdirSync(auditFolder(), { recursive: true, mode: 0o700 })
      appendFileSync(inNodeFolder('audit', `${time.slice(0, 7)}.jsonl`), `${JSON.stringify(line)}\n`, { mode: 0o600 })
      this.trouble = undefined
    } catch (error) {
      this.trouble = `The audit log cannot be written: ${messageOf(error)}`
    }
  }
}
