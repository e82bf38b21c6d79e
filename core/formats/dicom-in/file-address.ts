import { messageOf } from '../../base/errors'

/** A file on disk, or a member of the zip file at `path`. */
export interface FileAddress {
  readonly path: string
  readonly member?: string
}

export const nameOf = ({ path, member }: FileAddress): string => (member === undefined ? path : `${path}/${member}`)

export const folderOf = (file: FileAddress): string => nameOf(file).replace(/[/\\][^/\\]*$/, '')

const PLAIN_CAUSES: [RegExp, string][] = [
  [/^ENOENT/, 'it does not exist'],
  [/^E(ACCES|PERM)/, 'you have no permission to read it'],
  [/^ELOOP/, 'it is a link to itself'],
  [/^dicomParser/, 'its header is damaged'],
  [/central directory/i, 'it is not a whole zip file'],
]

export function causeOf(error: unknown): string {
  const message = messageOf(error)
  return PLAIN_CAUSES.find(([pattern]) => pattern.test(message))?.[1] ?? message.replace(/\.$/, '')
}

export const describeSkipped = (file: FileAddress, error: unknown): string =>
  `${nameOf(file)} was skipped: ${causeOf(error)}.`
