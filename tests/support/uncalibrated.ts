import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { rodOf } from '../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import { writeSimulatedScan } from '../../electron/engine/write-simulated-scan'
import { BOWTIE, FAN, tube } from '../core/physics/support'

/** Writes a scan of water from a scanner that is softer than a typical one, and tells only its voltage. */
export async function writeWaterScan(folder: string, { radius = 90, kVp = 120, bowtie = BOWTIE } = {}) {
  const beam = tube(kVp, 5, { anodeAngle: 7, bowtie, scintillator: { material: 'Gd2O2S', mm: 1.2 } })
  const shapes = [rodOf('PMMA', 8, -5, radius), rodOf('water', 8, -5, radius - 5)]
  const channels = [{ beam, photons: 1e7 }]
  await writeSimulatedScan(simulateScan({ shapes, geometry: FAN, angles: evenAngles(240), channels }), folder)
  const file = join(folder, 'scan.json')
  const scan = JSON.parse(readFileSync(file, 'utf8'))
  writeFileSync(
    file,
    JSON.stringify({ ...scan, simulated: undefined, channels: [{ ...scan.channels[0], beam: { kVp } }] }),
  )
  return file
}
