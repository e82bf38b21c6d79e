import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { nameKey } from '../../core/base/names'
import { CHEST_EXAMPLE } from '../../core/data/phantoms/pet/chest'
import type { NamedFiles } from '../../core/formats/pet/write-scan'
import { version } from '../../package.json'
import { writeWholeFolder } from '../files/whole-folder'
import { settingsFolder } from '../settings/folder'

export const isChestExample = (name = ''): boolean => nameKey(name) === nameKey(CHEST_EXAMPLE.name)

/** The folder is checked before the files are made, and appears only when whole. */
export const writeScanFolder = (folder: string, make: () => NamedFiles): Promise<void> =>
  writeWholeFolder(folder, async (staging) => {
    for (const [name, bytes] of Object.entries(make())) {
      await mkdir(dirname(join(staging, name)), { recursive: true })
      await writeFile(join(staging, name), bytes)
    }
  })

export async function writeChestExample(folder: string, seed?: number): Promise<void> {
  const { chestExampleFiles } = await import('../../core/formats/pet/write-events')
  return writeScanFolder(folder, () => chestExampleFiles({ version, randomUuid: randomUUID }, seed))
}

/** The example's scan file. It takes seconds to simulate and every process reads it, so it is made once and kept. */
export async function keptChestExample(): Promise<string> {
  const scanFile = join(settingsFolder(), 'examples', `${CHEST_EXAMPLE.name}-${version}`, 'scan.json')
  if (!existsSync(scanFile)) {
    await writeChestExample(dirname(scanFile)).catch((error: unknown) => {
      // Another process may have been quicker.
      if (!existsSync(scanFile)) throw error
    })
  }
  return scanFile
}
