import { describe, expect, it } from 'vitest'
import { degrees, mean, range, sum } from '../../../../core/base/numbers'
import { basisOf } from '../../../../core/costs/basis'
import { dissolved, rodOf, type Shape } from '../../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan, type Simulation } from '../../../../core/data/phantoms/simulate'
import type { Result } from '../../../../core/data/result/result'
import { fanAngle } from '../../../../core/geometry/geometry'
import { pathSinograms } from '../../../../core/methods/spectral/path-sinograms'
import { attenuation, effectiveZ, electronDensity, kleinNishina } from '../../../../core/physics/attenuation'
import type { Beam } from '../../../../core/physics/beam'
import { signalSpectrum } from '../../../../core/physics/beam-spectrum'
import { onEachDevice, openDevice } from '../../../support/devices'
import { deviationNear, mapOf, meanNear, run, scanner, valuesNear } from '../../../support/scans'

const tube = (kVp: number): Beam => ({ kVp, filters: [{ material: 'Al', mm: 6 }] })
const PAIR = [tube(80), tube(140)]
const GRID = { size: [64, 64, 1], voxel: [3, 3, 3] } as const
const VIALS = [
  rodOf('water', 2, -3, 88),
  dissolved(rodOf('iodine', 40, 10, 20, 0.01)),
  dissolved(rodOf('iodine', -20, -45, 20, 0.002)),
  rodOf('fat', -35, 30, 20),
]

const scanOf = (shapes: Shape[], changes: Partial<Simulation> = {}) =>
  simulateScan({
    shapes,
    geometry: scanner(),
    angles: evenAngles(120),
    channels: PAIR.map((beam) => ({ beam })),
    noise: false,
    ...changes,
  })

const recipe = (settings = {}) => ({ method: 'dual-energy', settings, ...GRID })

function expectVials(result: Result, tolerance: number) {
  const iodine = mapOf(result, 'iodine')
  expect(Math.abs(meanNear(iodine, [40, 10], 11) - 10)).toBeLessThan(tolerance)
  expect(Math.abs(meanNear(iodine, [-20, -45], 11) - 2)).toBeLessThan(tolerance)
  expect(Math.abs(meanNear(iodine, [35, -45], 14))).toBeLessThan(tolerance)
}

/** One view whose columns hold the given line integrals in each channel. */
const raysOf = (channels: number[][]) => ({
  name: 'rays',
  geometry: scanner({ columns: channels[0].length }),
  channels: channels.map((values) => ({
    angles: [0],
    electronicNoise: 0,
    lineIntegrals: async () => Float32Array.from(values),
  })),
  warnings: () => [],
  close() {},
})

/** Equation 14 in float64, over the whole spectrum. */
function twoEffectIntegral(beam: Beam, [photoelectric, compton]: number[]) {
  const { energies, fluence } = signalSpectrum(beam)
  const mu = (keV: number) => photoelectric * (70 / keV) ** 3 + (compton * kleinNishina(keV)) / kleinNishina(70)
  return -Math.log(sum(fluence.map((weight, k) => weight * Math.exp(-mu(energies[k])))) / sum(fluence))
}

it('has the card’s effective Z and Klein-Nishina values', () => {
  expect(effectiveZ('water')).toBeCloseTo(7.42, 2)
  expect(effectiveZ('calcite')).toBeCloseTo(15.08, 1)
  expect(kleinNishina(83)).toBeCloseTo(1.02895, 4)
})

onEachDevice((open) => {
  it('returns the two effects from data made of them', async () => {
    const lines = (energies: number[]): Beam => ({ spectrum: energies.map((keV, k) => [keV, 1 + k]) })
    const beams = [lines([35, 50, 70]), lines([50, 80, 120])]
    const truths = [
      [0.3, 3.5],
      [2, 3],
      [0.5, 0.4],
      [1.2, 7],
    ]
    const scan = raysOf(beams.map((beam) => truths.map((truth) => twoEffectIntegral(beam, truth))))
    const sinograms = pathSinograms({ device: await open(), scan }, beams, basisOf(['photoelectric', 'compton']))
    for (const [m, sinogram] of sinograms.entries()) {
      const paths = await sinogram.lineIntegrals(0)
      truths.forEach((truth, ray) => expect(Math.abs(paths[ray] / truth[m] - 1)).toBeLessThan(1e-5))
    }
  })

  it('falls back to one component where a ray has no solution, or a negative effect', async () => {
    const device = await open()
    const scan = raysOf([
      [4, 0, 25, 0.01, -0.02, 4],
      [4, 14, 0, 9, -0.01, 3.9],
    ])
    const solve = (...names: string[]) =>
      Promise.all(pathSinograms({ device, scan }, PAIR, basisOf(names)).map((one) => one.lineIntegrals(0)))
    const [photoelectric, compton] = await solve('photoelectric', 'compton')
    expect([...photoelectric, ...compton].every((path) => path >= 0 && path < 100)).toBe(true)
    const misfit = (path: number) => sum(PAIR.map((beam) => (twoEffectIntegral(beam, [0, path]) - 4) ** 2))
    const best = range(400).reduce((at, step) => (misfit(step / 50) < misfit(at) ? step / 50 : at), 0)
    expect(photoelectric[0]).toBe(0)
    expect(compton[0]).toBeCloseTo(best, 1)
    const [water, iodine] = await solve('water', 'iodine')
    expect([...water, ...iodine].every((path) => Math.abs(path) < 5000)).toBe(true)
    expect(iodine[5]).toBeLessThan(0)
  })

  it('flattens water behind a bowtie only when it knows of it', async () => {
    const geometry = scanner()
    const profile = range(128).map(
      (column) => [degrees(fanAngle(geometry, column)), 25 * (column / 63.5 - 1) ** 2] as const,
    )
    const channels = [100, 140].map((kVp) => ({ beam: { ...tube(kVp), bowtie: { material: 'Al', profile } } }))
    const scan = scanOf([rodOf('water', 0, 0, 90)], { channels })
    const unaware = {
      ...scan,
      channels: scan.channels.map((channel, c) => ({ ...channel, beam: tube([100, 140][c]) })),
    }
    const device = await open()
    const ratios = []
    for (const one of [scan, unaware]) {
      const settings = { materials: 'photoelectric,compton', keV: 83 }
      const image = mapOf(await run(device, one, { ...recipe(settings), units: 'mu' }), 'vmi-83')
      ratios.push(Math.abs(1 - meanNear(image, [0, 0], 18) / meanNear(image, [0, 0], 80, 72)))
    }
    expect(ratios[0]).toBeLessThan(0.003)
    expect(ratios[1]).toBeGreaterThan(0.01)
  })

  it('gives every map with no settings', async () => {
    const noisy = scanOf(VIALS, { noise: true })
    const result = await run(await open(), noisy, recipe())
    const names = ['vmi-70', 'water', 'iodine', 'vnc', 'z-effective', 'electron-density']
    expect(result.maps.map(({ name }) => name)).toEqual(names)
    expectVials(result, 0.15)
    const [mono, water, iodine, vnc, z, electrons] = result.maps
    const perMg = attenuation('I@0.001', 70) / attenuation('water', 70)
    expect(Math.abs(meanNear(mono, [40, 10], 11) - 10_000 * perMg)).toBeLessThan(4)
    expect(Math.abs(meanNear(vnc, [40, 10], 11))).toBeLessThan(5)
    expect(Math.abs(meanNear(water, [40, 10], 11) - 1000)).toBeLessThan(5)
    expect(meanNear(iodine, [-35, 30], 11)).toBeLessThan(-0.5)
    expect(meanNear(z, [35, -45], 14)).toBeCloseTo(7.42, 0)
    expect(meanNear(electrons, [-35, 30], 11)).toBeCloseTo(electronDensity('fat'), 1)
    expect(mean(valuesNear(z, [2, -3], 104, 96))).toBe(0)
  })
})

describe('dual-energy', () => {
  const reconstructed = async (scan: ReturnType<typeof scanOf>, settings = {}) =>
    run(await openDevice('cpu'), scan, recipe(settings))

  it('calms the noise of the maps without moving their means', async () => {
    const scan = scanOf(VIALS, { noise: true, channels: PAIR.map((beam) => ({ beam, photons: 1e5 })) })
    const [raw, calm] = [await reconstructed(scan, { strength: 0 }), await reconstructed(scan)]
    for (const name of ['iodine', 'vnc']) {
      const [before, after] = [raw, calm].map((result) => deviationNear(mapOf(result, name), [35, -45], 18))
      expect(after).toBeLessThan(0.5 * before)
    }
    expectVials(calm, 0.3)
  })

  it('reconstructs the parts by OSC-TV without bias in plain water', async () => {
    const result = await reconstructed(scanOf(VIALS, { noise: true }), { reconstruction: 'osc-tv' })
    expectVials(result, 0.3)
    expect(result.report.cost).toHaveLength(5)
  })

  it('pairs the interleaved views of kV switching, on a full turn and a short scan', async () => {
    for (const arc of [360, 230]) {
      const channels = PAIR.map((beam, c) => ({ beam, angles: evenAngles(120, arc, (c * arc) / 240 - 20) }))
      expectVials(await reconstructed(scanOf(VIALS, { channels })), 0.1)
    }
  })

  it('takes FBP for a helical scan', async () => {
    const geometry = scanner({ type: 'cone', rows: 4, startZ: -8, feedPerView: 16 / 180 })
    const result = await reconstructed(scanOf(VIALS, { geometry, angles: evenAngles(180, 1080) }))
    expect(result.report.settings.reconstruction).toBe('fbp')
    expectVials(result, 0.3)
  })

  it('separates three materials in four energy windows', async () => {
    const edges = [20, 33, 50, 65, 120]
    const channels = range(4).map((bin) => ({ beam: { ...tube(120), window: [edges[bin], edges[bin + 1]] as const } }))
    const scan = scanOf([...VIALS, dissolved(rodOf('Gd', 15, 55, 18, 0.005))], { channels, noise: true })
    const result = await reconstructed(scan, { materials: 'Water,iodine,Gadolinium' })
    expectVials(result, 0.2)
    expect(meanNear(mapOf(result, 'gadolinium'), [15, 55], 10)).toBeCloseTo(5, 0)
    expect(Math.abs(meanNear(mapOf(result, 'iodine'), [15, 55], 10))).toBeLessThan(0.2)
  })

  it('finds effective Z and electron density from the two effects', async () => {
    const scan = scanOf([rodOf('water', 0, 0, 85), rodOf('calcite', 35, 0, 20), rodOf('Al', -35, 10, 20)])
    const result = await reconstructed(scan, { materials: 'photoelectric,compton' })
    expect(mapOf(result, 'compton').unit).toBe('1/mm')
    const places = { water: [0, -50], calcite: [35, 0], Al: [-35, 10] }
    for (const [material, place] of Object.entries(places)) {
      const [z, electrons] = ['z-effective', 'electron-density'].map((name) => meanNear(mapOf(result, name), place, 11))
      expect(Math.abs(z / effectiveZ(material) - 1)).toBeLessThan(0.04)
      expect(Math.abs(electrons / electronDensity(material) - 1)).toBeLessThan(0.02)
    }
  })

  it.each([
    [{ materials: 'water,iodene' }, /Did you mean "iodine"/],
    [{ materials: 'water,H2O' }, /are the same/],
    [{ materials: 'water' }, /at least two/],
    [{ materials: 'water,iodine,bone' }, /need at least 3 spectra/],
    [{ maps: 'vnc,zeff' }, /not "zeff"/],
  ])('refuses %o', async (settings, message) => {
    await expect(reconstructed(scanOf(VIALS), settings)).rejects.toThrow(message)
  })

  it('refuses spectra that are alike, and warns of close ones', async () => {
    const at = (...voltages: number[]) => scanOf(VIALS, { channels: voltages.map((kVp) => ({ beam: tube(kVp) })) })
    await expect(reconstructed(at(120))).rejects.toThrow(/two or more spectra/)
    await expect(reconstructed(at(120, 120))).rejects.toThrow(/too alike to separate water and iodine/)
    expect((await reconstructed(at(120, 130))).report.warnings.join()).toMatch(/barely separate/)
    expect((await reconstructed(at(100, 140))).report.warnings).toEqual([])
  })

  it.each(['dual-energy', 'multi-material', 'spectral-linearized'])(
    '%s refuses channels that share no directions, and names a way that works',
    async (method) => {
      const channels = PAIR.map((beam, c) => ({ beam, angles: evenAngles(30, 90, 120 * c) }))
      const job = run(await openDevice('cpu'), scanOf(VIALS, { channels }), { method, ...GRID })
      await expect(job).rejects.toThrow(/cannot be paired. Reconstruct each channel .* "decompose"/)
    },
  )
})
