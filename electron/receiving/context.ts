import type { Audit } from './audit'
import type { Ledger } from './ledger'
import type { RulesFile } from './rules-file'

/** What all parts of a running node share. */
export interface Context {
  readonly ledger: Ledger
  readonly audit: Audit
  readonly file: RulesFile
  /** Aborts when the node stops, after which nothing more may be written. */
  readonly signal: AbortSignal
  /** Lets work go on by itself, and shows its failure. */
  background(work: Promise<unknown>): void
}
