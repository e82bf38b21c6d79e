import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Channel, Scan } from '../../core/data/scan/scan'
import { bytesOf } from '../../core/formats/bytes'
import { SCAN_FORMAT } from '../../core/formats/scans/scan-format'
import { npyHeader } from '../../core/formats/volume-out/npy'
import type { Geometry } from '../../core/geometry/geometry'
import type { Table } from '../../core/physics/beam'
import { writeWholeFolder } from '../files/whole-folder'

type Store = (name: string, content: Parameters<typeof writeFile>[1]) => Promise<string>

/** Writes a channel's files, a view at a time, and gives its entry in the scan file. */
async function storeChannel(channel: Channel, { rows, columns }: Geometry, store: Store) {
  const { angles, openBeam, electronicNoise, beam = {} } = channel
  const counts = channel.counts?.bind(channel)
  if (!counts || !openBeam) throw new Error('A simulated channel always has counts.')
  async function* views(read: (view: number) => Promise<Float32Array>) {
    yield* npyHeader([angles.length, rows, columns])
    for (let view = 0; view < angles.length; view++) yield bytesOf(await read(view))
  }
  const table = (name: string, pairs?: Table) => pairs && store(`${name}.csv`, `${pairs.join('\n')}\n`)
  return {
    data: await store('counts.npy', views(counts)),
    kind: 'counts',
    flat: await store('flat.npy', [...npyHeader([1, rows, columns]), bytesOf(openBeam)]),
    dark: 0,
    electronicNoise,
    beam: {
      ...beam,
      spectrum: await table('spectrum', beam.spectrum),
      response: await table('response', beam.response),
      bowtie: beam.bowtie && { ...beam.bowtie, profile: await table('bowtie', beam.bowtie.profile) },
    },
  }
}

/** A scan whose channels share evenly stepped angles, as scan.json and its data. The folder appears only when whole. */
export function writeSimulatedScan({ geometry, channels }: Scan, folder: string): Promise<void> {
  return writeWholeFolder(folder, async (staging) => {
    const entries = []
    for (const [index, channel] of channels.entries()) {
      const store: Store = async (name, content) => {
        const file = channels.length > 1 ? `channel${index + 1}-${name}` : name
        await writeFile(join(staging, file), content)
        return file
      }
      entries.push(await storeChannel(channel, geometry, store))
    }
    const { type, detector, sourceToAxis, sourceToDetector, pixelSize, centre, startZ, feedPerView } = geometry
    const [start, next = start + 1] = channels[0].angles
    const scan = {
      format: SCAN_FORMAT,
      modality: 'CT',
      simulated: true,
      geometry: {
        type,
        detector,
        ...(type !== 'parallel' && { sourceToAxis, sourceToDetector }),
        pixelSize,
        centre,
        ...((startZ !== 0 || feedPerView !== 0) && { startZ, feedPerView }),
        angles: { start, step: next - start },
      },
      channels: entries,
    }
    await writeFile(join(staging, 'scan.json'), `${JSON.stringify(scan, null, 2)}\n`)
  })
}
