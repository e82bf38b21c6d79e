import { existsSync } from 'node:fs'
import { filesMatching } from '../../core/formats/files'
import { nodeFiles } from '../files/node-files'

/** Windows' shells hand over * and ? as they were typed. A pattern names files and folders alike. */
export function expandPatterns(paths: readonly string[]): string[] {
  const files = nodeFiles()
  const list = (folder: string) => [...(files.list(folder) ?? []), ...(files.list(folder, 'folders') ?? [])]
  return paths.flatMap((path) => (existsSync(path) ? path : filesMatching({ ...files, list }, path)))
}
