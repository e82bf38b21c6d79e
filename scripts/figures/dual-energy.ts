import { degrees, range } from '../../core/base/numbers'
import { builtInScan } from '../../core/data/phantoms/built-in'
import { rodOf, type Shape } from '../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import type { Scan } from '../../core/data/scan/scan'
import type { Device } from '../../core/device/device'
import { fanAngle, type Geometry } from '../../core/geometry/geometry'
import type { Volume } from '../../core/geometry/grid'
import { effectiveZ } from '../../core/physics/attenuation'
import type { Beam } from '../../core/physics/beam'
import { cupping } from '../../tests/support/cupping'
import { deviationNear, meanNear, run, scanner } from '../../tests/support/scans'
import { rowsByCase, type Figure } from './figure'

const EFFECTS = { materials: 'photoelectric,compton', keV: 83, reconstruction: 'osc-tv' }

const tube = (kVp: number): Beam => ({ kVp, filters: [{ material: 'Al', mm: 6 }] })

const fan = (pixel: number) => scanner({ detector: 'arc', columns: 192, pixelSize: [pixel, pixel] })

function pairOf(shapes: Shape[], geometry: Geometry, bowtie?: Beam['bowtie']): Scan {
  const channels = [100, 140].map((kVp) => ({ beam: { ...tube(kVp), bowtie } }))
  return simulateScan({ shapes, geometry, angles: evenAngles(240), channels, noise: false })
}

const hardening = (image: Volume, radius: number) => `${cupping(image, [0, 0], radius).toFixed(2)}%`

export async function dualEnergy(device: Device): Promise<Figure> {
  async function mapsOf(scan: Scan, method: string, settings: Record<string, unknown>, units?: 'mu') {
    const { maps } = await run(device, scan, { method, settings, units })
    return Object.fromEntries(maps.map((map) => [map.name, map]))
  }
  const corrected = async (scan: Scan) => (await mapsOf(scan, 'dual-energy', EFFECTS, 'mu'))['vmi-83']
  const uncorrected = async (scan: Scan) => (await mapsOf(scan, 'osc-tv', { channel: 2 }, 'mu')).image

  const wide = fan(2.2)
  const profile = range(192).map((column) => [degrees(fanAngle(wide, column)), 25 * (column / 95.5 - 1) ** 2] as const)
  const water = pairOf([rodOf('water', 0, 0, 100)], wide, { material: 'Al', profile })
  const unaware = {
    ...water,
    channels: water.channels.map((channel) => ({ ...channel, beam: { ...channel.beam, bowtie: undefined } })),
  }
  const aluminium = pairOf([rodOf('Al', 0, 0, 37.5)], fan(0.9))
  const rods = pairOf([rodOf('water', 0, 0, 100), rodOf('calcite', 50, 0, 15), rodOf('Al', -50, 0, 15)], wide)
  const before = (await mapsOf(rods, 'fbp', { channel: 2 })).image
  const after = await mapsOf(rods, 'dual-energy', { ...EFFECTS, reconstruction: 'fbp' })
  const zAt = (x: number, y: number) => meanNear(after['z-effective'], [x, y], 9).toFixed(2)

  const vials = builtInScan('iodine-vials')
  const [raw, calm] = [await mapsOf(vials, 'dual-energy', { strength: 0 }), await mapsOf(vials, 'dual-energy', {})]
  const noise = [raw, calm].map(({ iodine }) => deviationNear(iodine, [2, -3], 30).toFixed(3))

  return {
    name: 'dual-energy',
    title: 'Dual-energy decomposition',
    setup:
      'Di Schiavi Trotta and others compare their method with the decomposition of Alvarez and Macovski, on measured ' +
      'scans at 100 and 140 kV. Ours are simulated at the same voltages without noise, and reconstructed by OSC-TV as ' +
      'an 83 keV image. Cupping is the edge against the centre. Effective Z is of rods in water, by FBP. ' +
      'The iodine vials are simulated with noise at 80 and ' +
      '140 kV, and use the default settings.',
    rows: [
      { measure: 'Cupping, 200 mm water behind a bowtie', paper: '0.3%', ours: hardening(await corrected(water), 100) },
      { measure: 'The same, bowtie not modelled', paper: '2.8%', ours: hardening(await corrected(unaware), 100) },
      {
        measure: 'Cupping, 75 mm aluminium, uncorrected',
        paper: '10.3%',
        ours: hardening(await uncorrected(aluminium), 37.5),
      },
      { measure: 'Cupping, 75 mm aluminium', paper: '3.6%', ours: hardening(await corrected(aluminium), 37.5) },
      ...(
        [
          ['water', 0, 50],
          ['Al', -50, 0],
          ['calcite', 50, 0],
        ] as const
      ).map(([material, x, y]) => ({
        measure: `Effective Z of ${material}`,
        paper: `${effectiveZ(material).toFixed(2)} (from its formula)`,
        ours: zAt(x, y),
      })),
      ...rowsByCase('Noise of iodine in mg/ml', ['unsmoothed', 'smoothed'], 'not given', noise),
    ],
    pictures: [
      { caption: 'Aluminium and calcite in water, 140 kV', volume: before, window: [-150, 100] },
      { caption: 'The same at 83 keV', volume: after['vmi-83'], window: [-125, 125] },
      { caption: 'Iodine, unsmoothed', volume: raw.iodine, window: [-0.5, 3] },
      { caption: 'Iodine, as by default', volume: calm.iodine, window: [-0.5, 3] },
    ],
    remarks:
      'A simulation has no scatter and its spectrum is known exactly, so less cupping is left than on a real scanner. ' +
      'Our bowtie is a 25 mm parabola of aluminium, not the paper’s.',
  }
}
