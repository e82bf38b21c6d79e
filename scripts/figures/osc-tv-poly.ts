import { range } from '../../core/base/numbers'
import { rodOf, type Shape } from '../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import type { Scan } from '../../core/data/scan/scan'
import type { Device } from '../../core/device/device'
import type { Volume } from '../../core/geometry/grid'
import { attenuation } from '../../core/physics/attenuation'
import type { Beam } from '../../core/physics/beam'
import { typicalCtBeam } from '../../core/physics/presets'
import { cupping } from '../../tests/support/cupping'
import { meanNear, run, scanner } from '../../tests/support/scans'
import { rowsByCase, type Figure } from './figure'

const TUBE = typicalCtBeam(140)
const BOWTIE = { material: 'Al', profile: range(21).map((i) => [1.3 * (i - 10), 0.25 * (i - 10) ** 2] as const) }
const KEV = 83
const RODS = [
  ['Ti', 55, 0],
  ['Mg', 0, 55],
  ['Al', -55, 0],
  ['calcite', 0, -55],
] as const

const scanOf = (shapes: Shape[], pitch: number, beam: Beam) =>
  simulateScan({
    shapes,
    geometry: scanner({ detector: 'arc', columns: 288, pixelSize: [pitch, pitch] }),
    angles: evenAngles(360),
    channels: [{ beam }],
    noise: false,
  })

const percent = (value: number) => `${value.toFixed(2)}%`

export async function oscTvPoly(device: Device): Promise<Figure> {
  const plain = async (scan: Scan) => (await run(device, scan, { method: 'osc-tv', units: 'mu' })).maps[0]
  const poly = async (scan: Scan, more = {}) =>
    (await run(device, scan, { method: 'osc-tv-poly', settings: { keV: KEV, ...more }, units: 'mu' })).maps[0]

  const water = scanOf([rodOf('water', 0, 0, 100)], 1.5, { ...TUBE, bowtie: BOWTIE })
  const unaware = { ...water, channels: [{ ...water.channels[0], beam: TUBE }] }
  const aluminium = scanOf([rodOf('Al', 0, 0, 37.5)], 0.6, TUBE)
  const iodide = scanOf(
    [
      { ...rodOf('water', 0, 0, 6.75), density: 0.78 },
      { ...rodOf('NaI', 0, 0, 6.75, 0.78), dissolved: true },
    ],
    0.11,
    TUBE,
  )
  const rods = scanOf([rodOf('water', 0, 0, 100), ...RODS.map(([name, x, y]) => rodOf(name, x, y, 15))], 1.5, TUBE)
  const [before, after, metalBefore, metalAfter] = [
    await plain(rods),
    await poly(rods),
    await plain(aluminium),
    await poly(aluminium),
  ]
  const errors = RODS.map(
    ([name, x, y]) => `${(100 * (meanNear(after, [x, y], 10) / attenuation(name, KEV) - 1)).toFixed(1)}%`,
  )

  const cuppingOf = (radius: number) => (image: Volume) => percent(cupping(image, [0, 0], radius))
  const row = (measure: string, paper: string, image: Volume, radius: number) => ({
    measure,
    paper,
    ours: cuppingOf(radius)(image),
  })
  const pair = (measure: string, paper: string[], images: Volume[], radius: number) =>
    rowsByCase(measure, ['`osc-tv`', '`osc-tv-poly`'], paper, images.map(cuppingOf(radius)))
  const around = (mu: number, share: number) => [mu * (1 - share), mu * (1 + share)] as const
  return {
    name: 'osc-tv-poly',
    title: '`osc-tv-poly`',
    setup:
      'Di Schiavi Trotta and others, "Beam-hardening corrections through a polychromatic projection model integrated to an iterative reconstruction algorithm". Their figures are from measured scans at 140 kV. Ours are from noise-free simulations of the same objects, with the spectrum known exactly, which is an easier task. Cupping compares the edge with the centre.',
    rows: [
      ...pair(
        'Cupping, 200 mm of water behind a bowtie',
        ['1.6%', '0.3%'],
        [await plain(water), await poly(water)],
        100,
      ),
      row('The same, with the bowtie not modelled', '2.8%', await poly(unaware), 100),
      ...pair('Cupping, 75 mm of aluminium', ['10.3%', '3.6%'], [metalBefore, metalAfter], 37.5),
      row('The same, with `curve=polynomial`', '3.6%', await poly(aluminium, { curve: 'polynomial' }), 37.5),
      ...pair('Cupping, 13.5 mm of 50% NaI', ['14.9%', '3.6%'], [await plain(iodide), await poly(iodide)], 6.75),
      ...rowsByCase(
        `Error of a rod in water at ${KEV} keV`,
        RODS.map(([name]) => name),
        'pictures only',
        errors,
      ),
    ],
    pictures: [
      { caption: 'rods, `osc-tv`', volume: before, window: around(meanNear(before, [40, 40], 8), 0.15) },
      { caption: '`osc-tv-poly`', volume: after, window: around(attenuation('water', KEV), 0.15) },
      { caption: 'aluminium, `osc-tv`', volume: metalBefore, window: around(meanNear(metalBefore, [0, 0], 30), 0.1) },
      { caption: '`osc-tv-poly`', volume: metalAfter, window: around(attenuation('Al', KEV), 0.1) },
    ],
    remarks:
      'One attenuation value cannot tell a light, dense material from a heavy, dilute one, so the curve is steepened until the vial of NaI reads evenly.',
  }
}
