import { range } from '../base/numbers'
import { SpectralModel } from '../costs/spectral-model'
import type { Scan } from '../data/scan/scan'
import type { Device } from '../device/device'
import { log } from '../device/formula/value'
import { downloadView, uploadVolume } from '../device/layout'
import { posesOf, type Geometry } from '../geometry/geometry'
import type { Volume } from '../geometry/grid'
import { planProjection } from '../geometry/projection-plan'
import { attenuation } from '../physics/attenuation'
import type { Beam } from '../physics/beam'
import { waterMuOf } from '../physics/beam-spectrum'
import { detectedSpectrum } from '../physics/detected-spectrum'

/**
 * A parallel-beam scan of an image, as `beam` would have measured it. The image is in 1/mm at the beam's effective
 * energy, and centred. A scanner's images are already corrected for water, so for a beam with a spectrum that
 * correction is undone: a method that models the spectrum then corrects water once, not twice.
 */
export async function projectedScan(device: Device, name: string, image: Volume, beam: Beam): Promise<Scan> {
  const { size, voxel } = image.grid
  const pitch = Math.min(voxel[0], voxel[1])
  const columns = Math.ceil(Math.hypot(size[0] * voxel[0], size[1] * voxel[1]) / pitch) + 4
  const geometry: Geometry = {
    type: 'parallel',
    detector: 'flat',
    sourceToAxis: 0,
    sourceToDetector: 0,
    columns,
    rows: size[2],
    pixelSize: [pitch, voxel[2]],
    centre: [(columns - 1) / 2, (size[2] - 1) / 2],
    startZ: 0,
    feedPerView: 0,
  }
  const views = Math.max(size[0], size[1], 90)
  const angles = range(views).map((view) => (180 * (view + 0.5)) / views)

  using volume = uploadVolume(device, image.grid, image.values)
  using integrals = device.projector(planProjection(geometry, posesOf(geometry, angles), image.grid)).forward(volume)
  const waterMu = waterMuOf(beam)
  const spectrum = detectedSpectrum(beam, geometry, { materials: [] })
  if (spectrum.energies.length > 1) {
    using water = new SpectralModel(device, spectrum, [(keV) => attenuation('water', keV) / waterMu])
    device.update(integrals, (x) => log(water.transmission(x.tables, [x.integrals])).negated(), {
      integrals,
      tables: water.tables,
    })
  }
  const stored: Float32Array[] = []
  for (const view of range(views)) stored.push(await downloadView(integrals, view))
  const channel = { angles, beam, electronicNoise: 0, lineIntegrals: async (view: number) => stored[view].slice() }
  return { name, geometry, channels: [channel], waterMu, projectedFrom: image, warnings: () => [], close() {} }
}
